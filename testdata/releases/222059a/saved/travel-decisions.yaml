whittle: 1
model: ../travel.yaml
decisions:
  - t3=block
  - Request change=block

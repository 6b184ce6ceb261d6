whittle: 1
model: ../purchasing.yaml
decisions:
  - public=true
  - buys_goods=false

whittle: 1
model: ../order.bpmn
decisions:
  - stocked->make=block
  - confirm=optional

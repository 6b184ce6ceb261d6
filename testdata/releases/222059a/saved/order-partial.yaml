whittle: 1
name: Order
process: order-partial.bpmn
points:
  - apologise
  - pick

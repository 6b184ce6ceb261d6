whittle: 1
name: Travel approval
epc:
  events:
    start: Travel is needed
    e1: Quote received (international)
    e2: Form is ready to check
    e3: Form is ready to submit
    e4: Quote received (domestic)
    e5: Form is submitted
    e6: Change is requested
    end: Request is closed
  functions:
    f1: Request quote (international)
    f2: Request quote (domestic)
    f3: Prepare form (assistant)
    f4: Prepare form (employee)
    f5: Report trip
    f6: Take up the change
    f7: Submit form
    f8: Request change
    f9: Check and update form
    f10: Drop form
    f11: Approve form
    f12: Reject form
  connectors: {c1: xor, c2: xor, c3: xor, c4: xor, c5: xor, c6: xor, c7: xor}
  arcs:
    - start -> c1 -> f1 -> e1 -> c2 -> f3 -> c3 -> e2
    - c1 -> f2 -> e4 -> f5 -> c7 -> end
    - c2 -> f4 -> c4 -> e3 -> f7 -> e5 -> c5 -> f8
    - e2 -> f9 -> c4
    - c5 -> f11 -> c7
    - c5 -> f12 -> c7
    - f8 -> e6 -> c6 -> f6 -> c3
    - c6 -> f10 -> c7
points:
  - c1
  - c2
  - c5
  - c6
  - f9

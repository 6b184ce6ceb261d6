whittle: 1
name: Travel approval
net:
  t1: {label: Request quote (international), in: [start], out: [p1]}
  t2: {label: Request quote (domestic), in: [start], out: [p5]}
  t4: {label: Prepare form (employee), in: [p1], out: [p2]}
  t7: {label: Submit form, in: [p2], out: [p4]}
  t9: {label: Report trip, in: [p5], out: [end]}
  t11: {label: Approve form, in: [p4], out: [end]}
  t12: {label: Reject form, in: [p4], out: [end]}
points:
  - t1
  - t2
  - t4
  - t7
  - t9
  - t11
  - t12
constraints:
  - name: A submitted form can be approved and can be rejected
    rule: t7 => (t11 & t12)

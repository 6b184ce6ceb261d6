whittle: 1
name: Dynamic roles
net:
  A: {in: [start], out: [p1, p2]}
  B: {in: [p1], out: [p3]}
  C: {in: [p2], out: [p4]}
  D: {in: [p3, p4], out: [p5]}
  E: {in: [p5], out: [end]}
roles:
  actors:
    a1: [R1]
    a2: [R1]
  roles: [R2, R3]
  tasks:
    A: [R1]
    B: [R1 -> R2]
    C: [R1 -> R3]
    D: [R2, R3]
    E: [R2]

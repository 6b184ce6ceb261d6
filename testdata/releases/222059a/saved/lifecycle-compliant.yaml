whittle: 1
name: Design and review of a drawing
net:
  t1: {in: [start], out: [p1]}
  t2: {label: Design, in: [p1], out: [p2]}
  t3: {label: Verify, in: [p2], out: [p3]}
  t4: {label: Review, in: [p3], out: [p4]}
  t5: {label: Send back, in: [p3], out: [p5]}
  t6: {label: Redesign, in: [p5], out: [p2]}
  t7: {label: Release or scrap, in: [p4], out: [end]}
lifecycles:
  drawing:
    initial: s0
    final: [s3, s4]
    steps:
      - [s0, v1, s1]
      - [s1, v2, s2]
      - [s2, v3, s1]
      - [s2, v4, s3]
      - [s2, v5, s4]
    tasks:
      t2: {operations: [v1, v2], moves: [[s0, s2]]}
      t6: {operations: [v2, v3], moves: [[s2, s2]]}
      t7: {operations: [v4, v5], moves: [[s2, s3], [s2, s4]]}

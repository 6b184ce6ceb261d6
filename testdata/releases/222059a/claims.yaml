# A reference model with a fault: two choices that must agree. Some of its variants
# are sound, and Whittle lets only those out.
whittle: 1
name: Insurance claim
net:
  register: {label: Register claim, in: [start], out: [p1, p2]}
  quick: {label: Assess by photo, in: [p1], out: [p3]}
  visit: {label: Assess on site, in: [p1], out: [p4]}
  auto: {label: Check policy by rule, in: [p2], out: [p5]}
  manual: {label: Check policy by hand, in: [p2], out: [p6]}
  fast: {label: Settle at once, in: [p3, p5], out: [end]}
  full: {label: Settle in committee, in: [p4, p6], out: [end]}

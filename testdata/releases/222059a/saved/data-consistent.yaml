whittle: 1
name: Leave request
net:
  apply: {in: [start], out: [p1]}
  lead: {label: Team lead decides, in: [p1], out: [p2]}
  director: {label: Director decides, in: [p1], out: [p2]}
  grant: {in: [p2], out: [end]}
  refuse: {in: [p2], out: [end]}
data:
  variables:
    days: {type: int, min: 1, max: 60}
    verdict: {type: enum, values: [pending, granted, refused], initial: pending}
  tasks:
    apply: {post: days >= 1}
    lead: {pre: days <= 14, post: verdict != pending}
    director: {pre: days > 14, post: verdict != pending}
    grant: {pre: verdict = granted}
    refuse: {pre: verdict = refused}

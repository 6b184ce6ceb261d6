whittle: 1
name: Field repair
net:
  log: {label: Log the call, in: [start], out: [logged]}
  remote: {label: Fix it remotely, in: [logged], out: [fixed]}
  dispatch: {label: Dispatch a van, in: [logged], out: [on_site, to_tell]}
  notify: {label: Tell the customer, in: [to_tell], out: [told]}
  repair: {label: Repair on site, in: [on_site], out: [repaired]}
  return: {label: Return to depot, in: [repaired, told], out: [fixed]}
  review: {label: Review the report, in: [fixed], out: [reviewed]}
  amend: {label: Amend the report, in: [reviewed], out: [fixed]}
  invoice: {label: Send an invoice, in: [reviewed], out: [end]}
  waive: {label: Close under warranty, in: [reviewed], out: [end]}
roles:
  actors:
    desk: {roles: [agent], count: 4}
    field: {roles: [technician], count: 2}
    lead: [supervisor]
  roles: [author]
  hierarchy:
    supervisor: [agent]
  tasks:
    log: [agent]
    remote: [technician -> author]
    repair: [technician -> author]
    review: [technician, supervisor]
    amend: [author]
    invoice: [agent]
data:
  variables:
    severity: {type: int, min: 1, max: 5}
    months: {type: int, min: 0, max: 240}
  tasks:
    log: {post: severity >= 1 & months >= 0}
    remote: {pre: severity <= 2}
    dispatch: {pre: severity > 2}
    invoice: {pre: months > 24}
    waive: {pre: months <= 24}
lifecycles:
  report:
    initial: none
    final: [filed]
    steps:
      - [none, write, draft]
      - [draft, check, checked]
      - [checked, revise, draft]
      - [checked, file, filed]
    tasks:
      remote: {operations: [write], moves: [[none, draft]]}
      repair: {operations: [write], moves: [[none, draft]]}
      review: {operations: [check], moves: [[draft, checked]]}
      amend: {operations: [revise], moves: [[checked, draft]]}
      invoice: {operations: [file], moves: [[checked, filed]]}
      waive: {operations: [file], moves: [[checked, filed]]}
flows:
  items: {van: resource, parts: data}
  arcs:
    - {from: dispatch, to: on_site, carries: {van: 1, parts: 1}}
    - {from: on_site, to: repair, carries: {van: 1, parts: 1}}
    - {from: repair, to: repaired, carries: {van: 1}}
    - {from: repaired, to: return, carries: {van: 1}}

whittle: 1
name: Purchasing
process: purchasing-site.bpmn

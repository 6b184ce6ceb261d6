<?xml version="1.0" encoding="UTF-8"?>
<dcl:DCL xmlns:dcl="http://www.processconfiguration.com/DCL" name="Answers">
  <Fact id="public"><description>A public body</description><value>true</value><deviates>true</deviates></Fact>
  <Fact id="private"><description>A private company</description><value>false</value><deviates>true</deviates></Fact>
  <Fact id="by_tender"><description>By public tender</description><value>true</value><deviates>true</deviates></Fact>
  <Fact id="always_approve"><description>Every requisition</description><value>true</value><deviates>false</deviates></Fact>
  <Fact id="large_approve"><description>Only large requisitions</description><value>false</value><deviates>false</deviates></Fact>
  <Fact id="never_approve"><description>None</description><value>false</value><deviates>false</deviates></Fact>
</dcl:DCL>

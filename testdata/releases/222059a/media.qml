<QML name="Media">
  <Question id="q1" mapQF="#f1 #f2"><description>What is shot?</description></Question>
  <Question id="q2" mapQF="#f3" fullyDepends="#q1"><description>Any files?</description></Question>
  <Fact id="f1"><description>Tape</description><default>true</default><mandatory>true</mandatory></Fact>
  <Fact id="f2"><description>Film</description><default>false</default></Fact>
  <Fact id="f3"><description>Files</description></Fact>
  <Constraints>(f1 + f2) . (f3 => xor(f1, f2))</Constraints>
</QML>

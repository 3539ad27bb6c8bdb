<instance format="XCSP3" type="CSP">
  <!-- Four exams on three days, with no solution. Try it with explanations, or as a MaxCSP. -->
  <variables>
    <var id="algebra" type="symbolic"> monday tuesday wednesday </var>
    <var id="biology" as="algebra"/>
    <var id="chemistry" as="algebra"/>
    <var id="drawing" as="algebra"/>
  </variables>
  <constraints>
    <allDifferent id="shared_students"> algebra biology chemistry </allDifferent>
    <intension id="shared_room"> ne(chemistry,drawing) </intension>
    <intension id="examiner_away"> ne(algebra,monday) </intension>
    <extension id="laboratory">
      <list> biology chemistry </list>
      <supports> (tuesday,wednesday) (wednesday,tuesday) </supports>
    </extension>
  </constraints>
</instance>

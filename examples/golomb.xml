<instance format="XCSP3" type="COP">
  <!-- The shortest ruler with five marks whose distances all differ. Its length is 11. -->
  <variables>
    <array id="mark" size="[5]"> 0..20 </array>
  </variables>
  <constraints>
    <intension id="origin"> eq(mark[0],0) </intension>
    <ordered id="ascending"> <list> mark[] </list> <operator> lt </operator> </ordered>
    <allDifferent id="distances">
      sub(mark[1],mark[0]) sub(mark[2],mark[0]) sub(mark[3],mark[0]) sub(mark[4],mark[0])
      sub(mark[2],mark[1]) sub(mark[3],mark[1]) sub(mark[4],mark[1])
      sub(mark[3],mark[2]) sub(mark[4],mark[2])
      sub(mark[4],mark[3])
    </allDifferent>
  </constraints>
  <objectives>
    <minimize> mark[4] </minimize>
  </objectives>
</instance>

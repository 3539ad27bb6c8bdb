<instance format="XCSP3" type="CSP">
  <!-- A sudoku with one solution. -->
  <variables>
    <array id="cell" size="[9][9]"> 1..9 </array>
  </variables>
  <constraints>
    <allDifferent id="lines"> <matrix> cell[][] </matrix> </allDifferent>
    <group id="box">
      <allDifferent> %... </allDifferent>
      <args> cell[0..2][0..2] </args> <args> cell[0..2][3..5] </args> <args> cell[0..2][6..8] </args>
      <args> cell[3..5][0..2] </args> <args> cell[3..5][3..5] </args> <args> cell[3..5][6..8] </args>
      <args> cell[6..8][0..2] </args> <args> cell[6..8][3..5] </args> <args> cell[6..8][6..8] </args>
    </group>
    <instantiation id="clues">
      <list>
        cell[0][0] cell[0][4] cell[0][8]
        cell[1][2] cell[1][3] cell[1][7]
        cell[2][4] cell[2][5] cell[2][7]
        cell[3][2] cell[3][3] cell[3][6]
        cell[4][3] cell[4][4] cell[4][5] cell[4][7] cell[4][8]
        cell[5][4]
        cell[6][0] cell[6][6]
        cell[7][1] cell[7][2] cell[7][3] cell[7][8]
        cell[8][1] cell[8][3] cell[8][4] cell[8][8]
      </list>
      <values>
        2 8 5
        8 2 9
        5 9 3
        4 5 8
        8 6 3 7 2
        1
        1 6
        2 9 1 7
        6 3 2 4
      </values>
    </instantiation>
  </constraints>
</instance>

<ParameterList name="Stratimikos">
  <Parameter name="Linear Solver Type" type="string" value="RBiCG"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="RBiCG">
      <Parameter name="Num Blocks" type="int" value="20"/>
      <Parameter name="Num Recycled Blocks" type="int" value="10"/>
      <ParameterList name="VerboseObject">
        <Parameter name="Verbosity Level" type="string" value="medium"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <Parameter name="Preconditioner Type" type="string" value="Split ILUT"/>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="Split ILUT">
      <Parameter name="fact: ilut level-of-fill" type="double" value="2"/>
      <Parameter name="fact: drop tolerance" type="double" value="0.1"/>
    </ParameterList>
  </ParameterList>
</ParameterList>

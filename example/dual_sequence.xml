<ParameterList name="Dual sequence">
  <Parameter name="Solver Type" type="string" value="RBiCG"/>
  <ParameterList name="Solver">
    <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
    <Parameter name="Num Blocks" type="int" value="20"/>
    <Parameter name="Num Recycled Blocks" type="int" value="10"/>
  </ParameterList>
  <ParameterList name="Preconditioner">
    <Parameter name="fact: ilut level-of-fill" type="double" value="2"/>
    <Parameter name="fact: drop tolerance" type="double" value="0.1"/>
  </ParameterList>
</ParameterList>

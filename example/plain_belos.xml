<ParameterList name="Linear Solve">
  <Parameter name="Solver Type" type="string" value="RBiCG"/>
  <ParameterList name="Solver">
    <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
    <Parameter name="Preconditioner Type" type="string" value="Auto"/>
    <Parameter name="Sequence Name" type="string" value="temperature"/>
  </ParameterList>
</ParameterList>

<ParameterList name="Linear Solve">
  <Parameter name="Solver Type" type="string" value="GMRES"/>
  <ParameterList name="Solver">
    <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
  </ParameterList>
</ParameterList>

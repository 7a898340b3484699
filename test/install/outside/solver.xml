<ParameterList>
  <Parameter name="Solver Type" type="string" value="RBiCG"/>
  <!-- As it was written for GCRODR. -->
  <ParameterList name="Solver">
    <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
    <Parameter name="Num Blocks" type="int" value="30"/>
    <Parameter name="Num Recycled Blocks" type="int" value="5"/>
    <Parameter name="Maximum Restarts" type="int" value="100"/>
    <Parameter name="Orthogonalization" type="string" value="ICGS"/>
  </ParameterList>
</ParameterList>

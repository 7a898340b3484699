<!-- A whole run of the driver, file names included. It reads the first three systems of the
     gallery's transport-2d from the folder flow; docs/integrating.md has the two commands. -->
<ParameterList name="rbicg">
  <Parameter name="Solver Type" type="string" value="RBiCG"/>
  <ParameterList name="Solver">
    <Parameter name="Convergence Tolerance" type="double" value="1e-10"/>
    <Parameter name="Num Blocks" type="int" value="20"/>
    <Parameter name="Num Recycled Blocks" type="int" value="10"/>
  </ParameterList>
  <Parameter name="Preconditioner Type" type="string" value="ILUT"/>
  <ParameterList name="Preconditioner">
    <Parameter name="fact: ilut level-of-fill" type="double" value="2"/>
    <Parameter name="fact: drop tolerance" type="double" value="0.1"/>
  </ParameterList>
  <ParameterList name="Driver">
    <Parameter name="Matrix" type="Array(string)" value="{flow/A_0.mtx, flow/A_1.mtx, flow/A_2.mtx}"/>
    <Parameter name="RHS" type="Array(string)" value="{flow/b_0.mtx, flow/b_1.mtx, flow/b_2.mtx}"/>
    <Parameter name="Dual RHS" type="Array(string)" value="{flow/c_0.mtx, flow/c_1.mtx, flow/c_2.mtx}"/>
    <Parameter name="Out" type="string" value="flow-solved"/>
  </ParameterList>
</ParameterList>

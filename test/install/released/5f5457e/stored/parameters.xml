<ParameterList name="RBiCG">
  <Parameter name="Solver Type" type="string" value="RBiCG"/>
  <ParameterList name="Solver">
    <Parameter name="Convergence Tolerance" type="double" value="1e-08"/>
    <Parameter name="Maximum Iterations" type="int" value="1000"/>
    <Parameter name="Num Blocks" type="int" value="8"/>
    <Parameter name="Num Recycled Blocks" type="int" value="3"/>
    <Parameter name="Recycle Method" type="string" value="Shared"/>
    <Parameter name="Recycle Update Frequency" type="int" value="1"/>
    <Parameter name="Biorthogonality Tolerance" type="double" value="1e-06"/>
    <Parameter name="Projection Tolerance" type="double" value="0.01"/>
    <Parameter name="Num Recycled Solutions" type="int" value="12"/>
    <Parameter name="Solve Columns Together" type="bool" value="true"/>
    <Parameter name="Adaptive Recycling" type="bool" value="true"/>
    <Parameter name="Implicit Residual Scaling" type="string" value="Norm of RHS"/>
    <Parameter name="Explicit Residual Scaling" type="string" value="Norm of RHS"/>
    <Parameter name="Explicit Residual Test" type="bool" value="true"/>
    <Parameter name="Check Adjoint" type="bool" value="true"/>
    <Parameter name="Use Adjoint" type="bool" value="true"/>
    <Parameter name="Build Space By RBiCG" type="bool" value="false"/>
    <Parameter name="Verbosity" type="int" value="0"/>
    <Parameter name="Output Style" type="int" value="0"/>
    <Parameter name="Output Frequency" type="int" value="-1"/>
    <Parameter name="Timer Label" type="string" value="Belos"/>
  </ParameterList>
  <Parameter name="Preconditioner Type" type="string" value="Auto"/>
  <ParameterList name="Preconditioner">
    <Parameter name="fact: ilut level-of-fill" type="double" value="1"/>
    <Parameter name="fact: drop tolerance" type="double" value="0.002"/>
    <Parameter name="fact: absolute threshold" type="double" value="0"/>
    <Parameter name="fact: relative threshold" type="double" value="1"/>
    <Parameter name="Reordering" type="string" value="RCM"/>
    <Parameter name="fact: relax value" type="double" value="0"/>
    <Parameter name="Factor Precision" type="string" value="Auto"/>
    <Parameter name="Rank Coupling" type="string" value="Auto"/>
    <Parameter name="Memory Limit" type="double" value="0"/>
    <Parameter name="Direct Precision" type="string" value="Auto"/>
    <Parameter name="Prefer ILUT" type="bool" value="true"/>
    <Parameter name="Reuse" type="string" value="Adaptive"/>
    <ParameterList name="Multigrid">
      <Parameter name="Coarsening" type="string" value="Auto"/>
      <Parameter name="Strong Threshold" type="double" value="0.25"/>
      <Parameter name="Coarse Size" type="int" value="500"/>
      <Parameter name="Smoother" type="string" value="Auto"/>
      <Parameter name="Sweeps" type="int" value="0"/>
      <Parameter name="Cycle" type="string" value="Auto"/>
      <Parameter name="Level Precision" type="string" value="Auto"/>
      <Parameter name="Block Size" type="int" value="0"/>
      <ParameterList name="MueLu">
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <Parameter name="Complex Arithmetic" type="string" value="Auto"/>
  <ParameterList name="Driver">
    <ParameterList name="Matrix">
      <Parameter name="0" type="string" value="system/A_0.mtx"/>
    </ParameterList>
    <ParameterList name="RHS">
      <Parameter name="0" type="string" value="system/b_0.mtx"/>
    </ParameterList>
    <ParameterList name="Dual RHS">
      <Parameter name="0" type="string" value="system/c_0.mtx"/>
    </ParameterList>
    <Parameter name="Guess" type="string" value=""/>
    <Parameter name="Dual Guess" type="string" value=""/>
    <Parameter name="Dual Only" type="bool" value="false"/>
    <Parameter name="Load Recycle" type="string" value=""/>
    <Parameter name="Save Recycle" type="string" value="space"/>
    <Parameter name="Coordinates" type="string" value=""/>
    <Parameter name="Near Null Space" type="string" value=""/>
    <Parameter name="Model" type="string" value=""/>
    <Parameter name="Input" type="int" value="0"/>
    <Parameter name="Output" type="int" value="0"/>
    <Parameter name="Write MAT" type="bool" value="false"/>
    <Parameter name="Out" type="string" value="rbicg-out"/>
    <Parameter name="Quiet" type="bool" value="false"/>
  </ParameterList>
</ParameterList>

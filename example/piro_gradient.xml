<ParameterList name="Gradient">
  <ParameterList name="Stratimikos">
    <Parameter name="Linear Solver Type" type="string" value="RBiCG"/>
    <ParameterList name="Linear Solver Types">
      <ParameterList name="RBiCG">
        <Parameter name="Sequence Name" type="string" value="state"/>
        <ParameterList name="VerboseObject">
          <Parameter name="Verbosity Level" type="string" value="medium"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
    <Parameter name="Preconditioner Type" type="string" value="Auto"/>
  </ParameterList>
  <ParameterList name="Piro">
    <Parameter name="Sensitivity Method" type="string" value="Adjoint"/>
    <ParameterList name="NOX">
      <ParameterList name="Printing">
        <Parameter name="Output Information" type="int" value="0"/>
      </ParameterList>
      <ParameterList name="Status Tests">
        <Parameter name="Test Type" type="string" value="Combo"/>
        <Parameter name="Combo Type" type="string" value="OR"/>
        <Parameter name="Number of Tests" type="int" value="2"/>
        <ParameterList name="Test 0">
          <Parameter name="Test Type" type="string" value="NormF"/>
          <Parameter name="Tolerance" type="double" value="1e-8"/>
        </ParameterList>
        <ParameterList name="Test 1">
          <Parameter name="Test Type" type="string" value="MaxIters"/>
          <Parameter name="Maximum Iterations" type="int" value="12"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>

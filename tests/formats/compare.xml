<?xml version='1.0' encoding='utf-8'?>
<testsuites name="qtm.compare" tests="3" failures="2" errors="0" skipped="0" time="0.000">
  <testsuite name="energy" tests="1" failures="0" errors="0" skipped="0" time="0.000">
    <testcase classname="qtm.compare.energy" name="line 2, T = 0.5, h = 0.3" time="0.000">
      <system-out>-0.3402, exact -0.3401263344, deviation -7.37e-05, allowed 3.00e-04</system-out>
    </testcase>
  </testsuite>
  <testsuite name="susceptibility" tests="1" failures="1" errors="0" skipped="0" time="0.000">
    <testcase classname="qtm.compare.susceptibility" name="line 2, T = 0.5, h = 0.3" time="0.000">
      <failure message="0.252623116, exact 0.06315577893, deviation +1.89e-01, allowed 1.00e-06. Likely slip: susceptibility is off by a factor 4">0.252623116, exact 0.06315577893, deviation +1.89e-01, allowed 1.00e-06. Likely slip: susceptibility is off by a factor 4</failure>
    </testcase>
  </testsuite>
  <testsuite name="summary" tests="1" failures="1" errors="0" skipped="0" time="0.000">
    <testcase classname="qtm.compare.summary" name="data.csv" time="0.000">
      <failure message="Heisenberg chain: P = 2 S·S + 1/2, m = 1 S^z&#10;H = J Σ_j P_{j,j+1} − Σ_j Σ_α (μ_α + h·m_α) n_{j,α}, with J = 1, m = (0.5, -0.5), μ = (0, 0); k_B = 1, all quantities per site&#10;Route: nonlinear integral equations&#10;A value passes within 3 times its error bar or, if it has none, within 1e-06·max(1, |exact|), plus the exact value's own error.">Heisenberg chain: P = 2 S·S + 1/2, m = 1 S^z
H = J Σ_j P_{j,j+1} − Σ_j Σ_α (μ_α + h·m_α) n_{j,α}, with J = 1, m = (0.5, -0.5), μ = (0, 0); k_B = 1, all quantities per site
Route: nonlinear integral equations
A value passes within 3 times its error bar or, if it has none, within 1e-06·max(1, |exact|), plus the exact value's own error.</failure>
    </testcase>
  </testsuite>
</testsuites>

from benchmarks import dashboard, fastvar, fci, ms_sbvar, stfm, varx

for benchmark in (fastvar, fci, ms_sbvar, stfm, varx, dashboard):
    benchmark.main()

from benchmarks import dashboard, fastvar, fci, ms_sbvar, stfm

for benchmark in (fastvar, fci, ms_sbvar, stfm, dashboard):
    benchmark.main()

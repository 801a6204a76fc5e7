from benchmarks import dashboard, fastvar, fci, ms_sbvar

for benchmark in (fastvar, fci, ms_sbvar, dashboard):
    benchmark.main()

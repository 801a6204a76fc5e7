from benchmarks import dashboard, fastvar

for benchmark in (fastvar, dashboard):
    benchmark.main()

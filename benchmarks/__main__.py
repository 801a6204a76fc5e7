from benchmarks import dashboard, fastvar, fci

for benchmark in (fastvar, fci, dashboard):
    benchmark.main()

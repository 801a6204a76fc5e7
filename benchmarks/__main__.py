from benchmarks import dashboard, fastvar, fci, ms_sbvar, reader, stfm, varx

for benchmark in (fastvar, fci, ms_sbvar, stfm, varx, reader, dashboard):
    benchmark.main()

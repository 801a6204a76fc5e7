import sys
from pathlib import Path

if __name__ == "__main__":
    # `python -m` puts the current folder on the path, and workers would inherit the files in it.
    if Path.cwd() != Path(__file__).parents[1]:
        sys.path[:] = [entry for entry in sys.path if Path(entry) != Path.cwd()]

    from stressboard._cli import main

    main()

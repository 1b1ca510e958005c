"""`python -m ecoepi` is the `ecoepi` command."""

from ecoepi.cli import main

raise SystemExit(main())

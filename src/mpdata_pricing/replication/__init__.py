"""The released home of `Results`. The pipeline itself is the package `mpdata_replication`."""

# The handbook's settings. A file given with --configfile needs only the keys that it changes.
seed: 0
record_length: 128  # samples in a record, as in the memo

members:  # ensemble sizes, as in the memo
  large: 900  # Figures 5 and 8
  medium: 99  # Figures 6 and 17
  small: 4  # Figure 7

convergence:
  largest: 100000  # sizes are 4, 99, 900, then the powers of ten from 10000 to this
  repeats: 11  # independent ensembles at each size from 100000 up
  shards: 1  # jobs that share the work; the results do not depend on it

# Each filter gets a data sheet; these are the flight filters of memo §1. An entry may also set its
# sheet's simulation, as in {alpha: 0.95, record_length: 256, members: 50, initial: 1, window: hann}.
filters:
  - {name: Aircraft satellite data link, alpha: 0.90490, dt: 1}
  - name: In-flight display of vertical wind (a frequent choice; set case by case)
    alpha: 0.60653
    dt: 1
  - {name: Accelerometer drift correction, alpha: 0.95150, dt: 1}

"""The columns of a loading's runs, as readers give them and estimators take them."""

CONDITION = ["hs", "tp", "speed", "heading"]

# The runs of one loading, however they were supplied. NaN stands for "not given".
RUN_COLUMNS = {
    "hs": "float64",  # m
    "tp": "float64",  # s
    "speed": "float64",  # kn
    "heading": "float64",  # deg, 0 (following seas) to 180 (head seas)
    "duration": "float64",  # s that each run lasted, or would have had she survived
    "runs": "int64",  # 1, except in the rows of a count table
    "capsizes": "int64",  # how many of those runs capsized
    "capsize_time": "float64",  # s; NaN for a survivor, and for a capsize at an unknown time
    "max_roll": "float64",  # deg
    "significant_roll": "float64",  # deg, twice the standard deviation
    "wave_height": "float64",  # m, of the wave that capsized her
    "wave_length": "float64",  # m
    "source": "str",  # the file that the row came from
    "line": "int64",  # and its line there; 0 for a time history
}

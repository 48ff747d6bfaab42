"""Figures printed in the four papers."""

# Sheinberg et al., Table 1, at 15 kn and 45° in 50 runs of 1800 s: the two rows that are legible.
# The numbers of capsizes are solved from the printed probabilities.
SHEINBERG_TABLE_1 = {
    "hs": (7.5, 11.5),
    "tz": (7.45, 9.05),
    "capsizes": (19, 49),
    "encounter_period": (14.03, 14.74),
    "wave_probability": (3.72e-3, 3.15e-2),
    "target_probability": (0.616, 1.0),
}

# Leadbetter et al., Table 1, at Hs 5 m: probability per hour by T1, in these sailing conditions.
# The second figure is printed as 8.57e-3.
LEADBETTER_SAILING_CONDITIONS = (
    (10, 15),
    (15, 15),
    (10, 45),
    (15, 45),
    (10, 60),
    (15, 60),
)  # kn, deg
LEADBETTER_TABLE_1 = {
    8: (1.35e-3, 8.57e-4, 4.52e-3, 3.51e-3, 2.49e-2, 2.14e-2),
    10: (1.69e-5, 1.17e-5, 6.65e-5, 5.37e-5, 4.87e-4, 4.28e-4),
    12: (5.57e-8, 4.10e-8, 2.51e-7, 2.09e-7, 2.30e-6, 2.06e-6),
    14: (3.56e-11, 2.73e-11, 1.80e-10, 1.53e-10, 2.01e-9, 1.81e-9),
}

# Dahle et al., Table 2, where it is legible: P3 by critical height, Hs and Tz.
DAHLE_TABLE_2 = {
    4: {
        2: {3.5: 8.1e-6},
        3: {4.5: 2.6e-3, 5.5: 4.2e-4, 6.5: 6.4e-5, 7.5: 1.1e-5, 8.5: 2.1e-6},
        4: {5.5: 7.2e-3, 6.5: 1.9e-3, 7.5: 5.2e-4, 8.5: 1.6e-4, 9.5: 5.7e-5},
        5: {6.5: 1.0e-2, 7.5: 3.8e-3, 8.5: 1.5e-3, 9.5: 6.3e-4},
        6: {7.5: 1.2e-2, 8.5: 5.1e-3, 9.5: 2.4e-3},
        7: {7.5: 2.5e-2, 9.5: 5.8e-3},
        8: {8.5: 2.1e-2, 9.5: 1.1e-2},
        9: {9.5: 1.8e-2},
    },
    3: {
        2: {3.5: 1.2e-3, 4.5: 1.1e-4, 5.5: 8.3e-6},
        3: {4.5: 1.1e-2, 5.5: 2.3e-3, 6.5: 5.2e-4, 7.5: 1.4e-4, 8.5: 4.2e-5, 9.5: 1.5e-5},
        4: {5.5: 1.8e-2, 6.5: 5.8e-3, 7.5: 2.1e-3, 8.5: 8.4e-4, 9.5: 3.7e-4},
        5: {6.5: 2.0e-2, 7.5: 8.1e-3, 8.5: 3.6e-3, 9.5: 1.7e-3},
        6: {7.5: 1.9e-2, 8.5: 9.0e-3, 9.5: 4.5e-3},
        7: {7.5: 3.5e-2, 8.5: 1.7e-2, 9.5: 8.8e-3},
        8: {8.5: 2.8e-2, 9.5: 1.5e-2},
        9: {9.5: 2.3e-2},
    },
}

# Table 5: capsizes per vessel and year, among Norwegian vessels under 500 GRT from 1970 to 1987.
DAHLE_TABLE_5 = {
    "Fishing vessels": {"coastal water": 2.3e-4, "open sea": 2.8e-4, "total": 2.5e-4},
    "Cargo vessels": {"coastal water": 5.2e-4, "open sea": 2.6e-4, "total": 6.3e-4},
}

# Table 6: the weight w, by Hs.
DAHLE_TABLE_6 = {2: 1.0, 3: 1.0, 4: 1.0, 5: 1.0, 6: 0.7, 7: 0.5, 8: 0.4, 9: 0.3, 10: 0.3}

# Eq. 2 at Halten, by P2 and critical height: Table 7, then section 6.2's cargo vessels.
DAHLE_TABLE_7 = {(0.75, 4): 1.5e-4, (0.75, 3): 3.8e-4, (0.5, 4): 1.0e-4, (0.5, 3): 2.5e-4}

DAHLE_TARGET = 1e-4  # per year: the Norwegian Petroleum Directorate's, of 1981
DAHLE_RANGES = {"new": 80, "existing": 60}  # deg of positive GZ, in Norway's rules of 1983

MCTAGGART_HOURLY = 4e-8  # section 4: 1e-4 a year, with 30% of it at sea

# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# The example study. Its ships are invented, and their runs come from the built-in roll simulator,
# so it builds with no network and no licence. README.md, beside this file, shows what to change.

title: Example heavy weather atlas
zero_heading: following # what heading 0 means in the runs and the passage: following, or head

provenance: # free text, repeated in the atlas, the pages and the booklets
  simulator: The built-in roll simulator of capsize-atlas, with one degree of freedom
  wind: Steady, with the waves, and growing with Hs
  autopilot: None; speed and heading are held
  approval: None. The ships are notional

model:
  roll_angle: 30 # deg: also map how often she rolls beyond this

ships:
  cutter:
    length: 107 # m, between perpendiculars
    notional: true # marks every page and plot "Example, not for navigation"
    handling:
      speeds: # advice keeps to the speeds that she can make, in knots
        - {from_hs: 0, slowest: 5, fastest: 20}
        - {from_hs: 7, slowest: 5, fastest: 15}
        - {from_hs: 10, slowest: 5, fastest: 10}
    loadings:
      departure:
        capsize_angle: 65 # deg: the least of downflooding, vanishing stability and any rule limit
        gm: 0.85 # m
        roll_period: 10.6 # s
        provenance: {displacement: 3250 t, kg: 5.30 m}
        # With runs of your own, replace `simulate` by:  archives: [archives/departure-*.csv]
        simulate: &cutter
          draught: 4.6
          linear_damping: 0.06
          quadratic_damping: 0.32
          wind_arm: 0.04
          broaching_slope: {5: 0.32, 20: 0.2}
          gz: # m; crest and trough are on a wave as long as the ship and a twentieth as high
            heel:   [0, 10,    20,    30,    40,    50,    60,    70]
            calm:   [0, 0.150, 0.305, 0.455, 0.545, 0.530, 0.410, 0.220]
            crest:  [0, 0.095, 0.190, 0.275, 0.315, 0.280, 0.165, -0.005]
            trough: [0, 0.210, 0.410, 0.580, 0.665, 0.640, 0.510, 0.310]
          speeds: [0, 5, 10, 15, 20] # kn; the headings are every 15 degrees by default
          runs: 20 # of 30 minutes each, at every seaway, speed and heading
          # Severe seas, in which she capsizes often enough to learn from; and spread in period,
          # so that the effects of height and of period can be told apart.
          seaways: &ocean-seaways
            - {hs: 4, tp: 7.5}
            - {hs: 6, tp: 9}
            - {hs: 6, tp: 13}
            - {hs: 8, tp: 10.3}
            - {hs: 8, tp: 17}
            - {hs: 9, tp: 12.5}
            - {hs: 10, tp: 11.5}
            - {hs: 11, tp: 15}
            - {hs: 12, tp: 12.6}
            - {hs: 14, tp: 13.6}
            - {hs: 14, tp: 15.5}
            - {hs: 14, tp: 19}
      mid-patrol:
        capsize_angle: 65
        gm: 0.7
        roll_period: 11.7
        provenance: {displacement: 3050 t, kg: 5.45 m}
        simulate:
          <<: *cutter # as above, but for these keys
          draught: 4.45
          gz:
            heel:   [0, 10,    20,    30,    40,    50,    60,    70]
            calm:   [0, 0.124, 0.254, 0.380, 0.449, 0.415, 0.280, 0.079]
            crest:  [0, 0.069, 0.139, 0.200, 0.219, 0.165, 0.035, -0.146]
            trough: [0, 0.184, 0.359, 0.505, 0.569, 0.525, 0.380, 0.169]
      arrival:
        capsize_angle: 65
        gm: 0.55
        roll_period: 13.2
        provenance: {displacement: 2850 t, kg: 5.60 m}
        simulate:
          <<: *cutter
          draught: 4.3
          gz:
            heel:   [0, 10,    20,    30,    40,    50,    60,    70]
            calm:   [0, 0.098, 0.202, 0.305, 0.352, 0.300, 0.150, -0.062]
            crest:  [0, 0.043, 0.087, 0.125, 0.122, 0.050, -0.095, -0.287]
            trough: [0, 0.158, 0.307, 0.430, 0.472, 0.410, 0.250, 0.028]
        campaign: # `capsize-atlas simulate --hours 2000` adds runs where they settle the most
          speeds: [0, 5, 10, 15, 20]
          max_hs: 14
          # With a simulator of your own:  command: [python, run_simulator.py, "{request}", "{output}"]

  frigate:
    length: 125
    notional: true
    handling:
      speeds:
        - {from_hs: 0, slowest: 5, fastest: 25}
        - {from_hs: 6, slowest: 5, fastest: 20}
        - {from_hs: 9, slowest: 5, fastest: 15}
    loadings:
      deep:
        capsize_angle: 70
        gm: 1.0
        roll_period: 11.5
        provenance: {displacement: 4700 t, kg: 6.20 m}
        simulate: &frigate
          draught: 5
          linear_damping: 0.05
          quadratic_damping: 0.3
          wind_arm: 0.05
          broaching_slope: {5: 0.32, 25: 0.16}
          gz: # her wide transom and flared bow make the crest and the trough differ more
            heel:   [0, 10,    20,    30,    40,    50,    60,    70]
            calm:   [0, 0.175, 0.350, 0.515, 0.625, 0.630, 0.520, 0.330]
            crest:  [0, 0.095, 0.195, 0.295, 0.355, 0.335, 0.225, 0.050]
            trough: [0, 0.275, 0.520, 0.715, 0.815, 0.795, 0.660, 0.445]
          speeds: [0, 5, 10, 15, 20, 25]
          runs: 20
          seaways: *ocean-seaways
      light:
        capsize_angle: 70
        gm: 0.65
        roll_period: 15
        provenance: {displacement: 4050 t, kg: 6.55 m}
        simulate:
          <<: *frigate
          draught: 4.6
          gz:
            heel:   [0, 10,    20,    30,    40,    50,    60,    70]
            calm:   [0, 0.114, 0.230, 0.340, 0.400, 0.362, 0.217, 0.001]
            crest:  [0, 0.034, 0.075, 0.120, 0.130, 0.067, -0.078, -0.279]
            trough: [0, 0.214, 0.400, 0.540, 0.590, 0.527, 0.357, 0.116]

  trawler:
    length: 32
    notional: true
    loadings:
      homeward:
        capsize_angle: 55
        gm: 0.6
        roll_period: 8
        provenance: {displacement: 480 t, kg: 3.55 m}
        steep_waves: # Dahle, Myrhaug and Dahl's analysis, for ships under 45 m. It needs no runs
          critical_height: 4 # m: the lowest breaking wave that capsizes her
          displacement: 480 # t
          flooding_angle: 55
          gz: {0: 0, 10: 0.105, 20: 0.205, 30: 0.27, 40: 0.28, 50: 0.23, 60: 0.13, 70: 0}
        simulate:
          draught: 3.4
          linear_damping: 0.055
          quadratic_damping: 0.4
          wind_arm: 0.05
          broaching_slope: {0: 0.45, 10: 0.28}
          gz:
            heel:   [0, 10,    20,    30,    40,    50,    60]
            calm:   [0, 0.105, 0.205, 0.270, 0.280, 0.230, 0.130]
            crest:  [0, 0.085, 0.160, 0.205, 0.200, 0.145, 0.045]
            trough: [0, 0.125, 0.240, 0.315, 0.330, 0.280, 0.175]
          speeds: [0, 5, 10]
          runs: 25
          seaways:
            - {hs: 2, tp: 5.2}
            - {hs: 3, tp: 6.3}
            - {hs: 4, tp: 7.3}
            - {hs: 4, tp: 10}
            - {hs: 5, tp: 8.2}
            - {hs: 6, tp: 8.9}
            - {hs: 6, tp: 11}
            - {hs: 6, tp: 16}
            - {hs: 8, tp: 10.3}
            - {hs: 8, tp: 13}
            - {hs: 10, tp: 11.5}
            - {hs: 10, tp: 14.5}

# The atlas has every metre of Hs up to the highest simulated, and every second of Tp from 5 to 20.
# That is fine enough for the guidance page to interpolate. `grid: {hs: [...], tp: [...]}` sets others.

buoys:
  synthetic-ocean: {synthetic: {years: 10, mean_hs: 2.5}} # it describes no real place
  # For the real hurricanes Ivan and Katrina, uncomment these two lines. NDBC's files are fetched once.
  # gulf: {station: "42040", years: [2004, 2005],
  #        storms: {Ivan: 2004-09-15, Katrina: 2005-08-29}}

risk:
  profile: {at_sea: 0.3} # the fraction of the year
  missions:
    rescue-in-a-gale: {file: config/passage.csv, ships: [cutter, frigate]}
    home-in-a-synthetic-storm: # for a real one, write  forecast: [forecasts/*.grib2]
      route: config/homeward.csv
      synthetic_storm: {at: [53, -19], time: 2001-01-15T12:00Z, peak_hs: 6}
      depart: 2001-01-14T18:00Z
      ships: [trawler]
  required: # the operating envelope, which `capsize-atlas build --strict` enforces
    - {criterion: 12-hour, ships: [cutter, frigate], scope: every-course, max_hs: 3, skip_too_steep: true}
    - {criterion: 12-hour, ships: [cutter, frigate], scope: some-course, max_hs: 8, skip_too_steep: true}

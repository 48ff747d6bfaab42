# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# Replace each FILL_IN, and name your ship and her loading. `capsize-atlas check` says what is left.

zero_heading: FILL_IN # what heading 0 means to your simulator: following, or head
ships:
  my-ship:
    length: FILL_IN # m, between perpendiculars
    loadings:
      my-loading:
        capsize_angle: FILL_IN # deg: the least of downflooding, vanishing stability and any rule limit
        roll_period: FILL_IN # s, natural
        # archives: [archives/*.csv] # any runs that you have already
        campaign:
          speeds: FILL_IN # kn, such as [5, 10, 15, 20]
          max_hs: FILL_IN # m: the highest sea that the atlas is to cover
          # Your script. It reads the runs in the CSV at {request}, and writes them at {output}
          # with their capsize_time and max_roll. The manual's page on campaigns has the details.
          command: [python, run_simulator.py, "{request}", "{output}"]

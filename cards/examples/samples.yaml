# Samples to show side by side:  cutflow run CARD --samples cards/examples/samples.yaml --lumi 139/fb
format_version: 1
samples:
  ttbar:
    kind: background               # signal, background or data
    # Of 220,000 top pairs, this file keeps most that look like the signal, and a few of the rest with larger weights.
    files: samples/ttbar_filtered.lhco.gz   # a path, a glob or a list of them, from this file's folder
    # cross_section: 831.8 pb      # with its unit; without this line, the files give it
    # k_factor: 1.2                # multiplies the cross section
    # group: Top                   # the samples of a group are added up in one column
  stop:
    kind: signal
    files: samples/stop.lhco.gz

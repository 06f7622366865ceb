# prepare.py writes the lists of files. The cross sections are the challenge's.
samples:
  ttbar: {kind: signal, files: inputs/ttbar_nominal.txt, cross_section: 729.84 pb}
  wjets: {kind: background, files: inputs/wjets_nominal.txt, cross_section: 15487.164 pb}
  single_top_s_chan: {kind: background, files: inputs/single_top_s_chan_nominal.txt, cross_section: 3.2944 pb}
  single_top_t_chan: {kind: background, files: inputs/single_top_t_chan_nominal.txt, cross_section: 234.7936508 pb}
  single_top_tW: {kind: background, files: inputs/single_top_tW_nominal.txt, cross_section: 75.842 pb}
  ttbar_amcatnlo: {variation: ME_var, of: ttbar, files: inputs/ttbar_ME_var.txt, cross_section: 729.84 pb}
  ttbar_herwig: {variation: PS_var, of: ttbar, files: inputs/ttbar_PS_var.txt, cross_section: 729.84 pb}
  ttbar_scale_up: {variation: scale_up, of: ttbar, files: inputs/ttbar_scaleup.txt, cross_section: 729.84 pb}
  ttbar_scale_down: {variation: scale_down, of: ttbar, files: inputs/ttbar_scaledown.txt, cross_section: 729.84 pb}

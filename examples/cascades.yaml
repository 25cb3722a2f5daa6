# In a fire, a failing separator or compressor can take its neighbours with it, unless a deluge
# system starts and holds. The case study of Xie (2022, article VII), with its structure
# reconstructed. Exact reliability: 0.6765 with the barriers, 0.5578 without.
#   petrisk compare examples/cascades.yaml --measure reliability
name: Cascades in a process train
horizon: 2 h                # from the start of the fire; nothing is repaired
subsystems:
  separators:
    channels:               # unlike channels, each with its own lifetime
      a: {wear: {weibull: {shape: 1.4, scale: 1 / 0.21}}}
      b: {wear: {weibull: {shape: 1.3, scale: 1 / 0.12}}}
      c: {wear: {weibull: {shape: 1.2, scale: 1 / 0.24}}}
  scrubber:    {wear: {weibull: {shape: 1.5, scale: 1 / 0.17}}}
  compressors: {voting: 1oo3, wear: {weibull: {shape: 2.1, scale: 1 / 0.32}}}
structure:
  series:
    - parallel: [series: [separators.a, separators.b], separators.c]
    - scrubber
    - compressors
cascades:
  separator_fire:
    from: separators.b
    to: [scrubber, compressors.1]
    probability: 0.5
    draw: per_source        # it spreads to both, or to neither
    barriers:               # each may fail to start (pfd), or give way later (wear)
      scrubber:      {pfd: 1e-3, wear: {weibull: {shape: 2, scale: 1 / 0.42}}}
      compressors.1: {pfd: 1e-3, wear: {weibull: {shape: 2, scale: 1 / 0.33}}}
  compressor_fire:
    from: compressors.2
    to: [scrubber, compressors.3]
    probability: 0.5
    draw: per_source
    barriers:
      scrubber:      {pfd: 1e-3, wear: {weibull: {shape: 2, scale: 1 / 0.41}}}
      compressors.3: {pfd: 1e-3, wear: {weibull: {shape: 2, scale: 1 / 0.18}}}
variants:
  unprotected: {cascades.separator_fire.barriers: none, cascades.compressor_fire.barriers: none}
  protected: {}

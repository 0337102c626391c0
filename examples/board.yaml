# yaml-language-server: $schema=../schema/spec.schema.json
# A short sweep for a first board run, with any of the files in labs/.
title: A first board run
platform: maaxboard
system: { protocol: upstream }
traffic: { samples: 5000 }
sweep:
  traffic.load_mbps: [25, 50, 100, 200]

format: 1
platform: platform.yaml
traffic: { samples: 2000 }
repeats: 2
system.clients: { A: { copier: null }, B: { work: 5 } }
sweep: { traffic.load_mbps: [100, 400] }
thresholds: { cpu_pct: 2 }

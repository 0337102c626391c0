title: What the driver's budget buys
platform: maaxboard
system: { protocol: upstream }
sweep:
  system.driver.budget_us: [50, 75, 100]
  traffic.load_mbps: { from: 100, to: 1000, step: 100 }

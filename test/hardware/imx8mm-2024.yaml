# Courtney Darville's runs of March 2024 (au-ts/sddf 650ace5), to check the i.MX8MM against. Nothing is fitted to them.
variants:
  uniprocessor: {}
  no-copier: { system.clients.A.copier: none }
  smp-one-core: { system.kernel: smp }
  smp-two-cores:
    system: { kernel: smp, rx_mux.core: 1, timer.core: 1, arp.core: 1, clients.A.core: 1 }
measured:
  uniprocessor: { file: imx8mm-2024/uniprocessor.csv, use: check }
  smp-one-core: { file: imx8mm-2024/smp-one-core.csv, use: check }
  smp-two-cores: { file: imx8mm-2024/smp-two-cores.csv, use: check }
  no-copier: { file: imx8mm-2024/no-copier.csv, use: check }

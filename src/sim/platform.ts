// A board, its test bed and its costs.

export interface Platform {
  readonly clockMhz: number;
  readonly cores: number;
  readonly nic: Numbers<'linkMbps' | 'ringDescriptors' | 'txCoalesceFrames' | 'txCoalesceUs'> & {
    readonly checksums: (typeof NIC_CHOICES.checksums)[number];
    readonly irq: (typeof NIC_CHOICES.irq)[number];
    readonly handler: (typeof NIC_CHOICES.handler)[number];
    readonly doorbell: (typeof NIC_CHOICES.doorbell)[number];
    readonly dma: (typeof NIC_CHOICES.dma)[number];
    readonly irqGapUs: number;
  };
  readonly testbed: Numbers<
    'delayUs' | 'moderationUs' | 'wakeUs' | 'switchBufferKib' | 'sendBufferKib' | 'cpuReadingPct'
  >;
  readonly linux: Numbers<
    | 'ringDescriptors'
    | 'coalesceFrames'
    | 'coalesceUs'
    | 'pollPackets'
    | 'softirqPackets'
    | 'midClockRatio'
    | 'topClockRatio'
    | 'idleExitUs'
    | 'socketPackets'
    | 'sliceUs'
    | 'cpuReadingPct'
  >;
  readonly costs: Costs;
}

/** The first of each is the default. */
export const NIC_CHOICES = {
  checksums: ['offloaded', 'software'],
  irq: ['normal', 'stuck'],
  handler: ['loop', 'one-pass'],
  doorbell: ['packet', 'batch'],
  dma: ['maintained', 'coherent'],
} as const;

export type Numbers<Name extends string> = Readonly<Record<Name, number>>;

export type KernelCosts = Numbers<
  | 'signalCycles'
  | 'waitCycles'
  | 'switchCycles'
  | 'irqCycles'
  | 'callCycles'
  | 'smpEntryCycles'
  | 'smpSwitchCycles'
  | 'ipiSendCycles'
  | 'ipiReceiveCycles'
>;

export type Costs = KernelCosts &
  Numbers<
    | 'doorbellCycles'
    | 'timeoutCycles'
    | 'swapCycles'
    | 'restartCycles'
    | 'smpRemoteEntryCycles'
    | 'smpRemoteKibCycles'
    | 'smpArbitrationCycles'
    | 'wakeupCycles'
    | 'driverWakeupCycles'
    | 'driverIrqCycles'
    | 'driverRxCycles'
    | 'driverTxCycles'
    | 'invalidateCycles'
    | 'rxMuxCycles'
    | 'txMuxCycles'
    | 'returnCycles'
    | 'copierCycles'
    | 'copyKibCycles'
    | 'clientWakeupCycles'
    | 'clientRxCycles'
    | 'clientTxCycles'
    | 'clientCopyKibCycles'
    | 'clientBacklogCycles'
    | 'clientBuildKibCycles'
    | 'cleanKibCycles'
    | 'checksumKibCycles'
    | 'tcpInputCycles'
    | 'tcpDataCycles'
    | 'tcpOutputCycles'
    | 'workFirstKibCycles'
    | 'workRoundKibCycles'
    | 'txCheckCycles'
    | 'txCopyKibCycles'
    | 'timerCycles'
    | 'arpCycles'
    | 'linuxIrqCycles'
    | 'linuxRxCycles'
    | 'linuxTxDoneCycles'
    | 'linuxWakeupCycles'
    | 'linuxSwitchCycles'
    | 'linuxResumeCycles'
    | 'linuxReceiveCycles'
    | 'linuxSendCycles'
    | 'linuxRemoteCycles'
    | 'linuxRemoteWakeCycles'
  >;

/** The stages of rtt.csv, as people speak of them, and the group that a chart puts each in. */
export const STAGES: Readonly<Record<string, readonly [name: string, group: string] | undefined>> = {
  testbed: ['the test bed', 'Test bed'],
  tcp: ["TCP's send buffers, windows and repairs", 'TCP'],
  wire: ['the wire', 'Wire and switch'],
  switch: ["the switch's buffer", 'Wire and switch'],
  driver_budget_rx: ["waiting for the driver's budget on the way in", "Driver's budget"],
  driver_budget_tx: ["waiting for the driver's budget on the way out", "Driver's budget"],
  nic_rx: ["the NIC's Rx ring", 'NIC Rx ring'],
  driver_rx_used: ["the driver's RxU", 'Rx queues'],
  rx_used: ["the copier's RxU", 'Rx queues'],
  client_rx_used: ["the client's RxU", 'Rx queues'],
  socket: ["the socket's buffer", 'Rx queues'],
  service: ['service', 'Service'],
  backlog: ["the client's backlog", 'Backlog and Tx queues'],
  tx_used: ["the client's TxU", 'Backlog and Tx queues'],
  driver_tx_used: ["the driver's TxU", 'Backlog and Tx queues'],
  nic_tx: ["the NIC's Tx ring", 'NIC Tx ring'],
};

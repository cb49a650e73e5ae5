// Usage: node autopilot.js MAKE FRAMING LAT LON
// An autopilot on node-mavlink that streams nothing until it is asked. It prints the TCP port that
// it listens on, and then each message that it receives, as lines of JSON.
'use strict';

const net = require('net');
const mavlink = require('node-mavlink');

const { minimal, common, ardupilotmega } = mavlink;
const [make, framing, lat, lon] = process.argv.slice(2);
const SYSTEM = 42;
const DATE = 1683220541;
const REGISTRY = { ...minimal.REGISTRY, ...common.REGISTRY, ...ardupilotmega.REGISTRY };

const print = (value) => console.log(JSON.stringify(value));
const uptime = () => Math.round(process.uptime() * 1000);

// It is under water: the receiver has no fix, and only the filter knows the place.
const FIELDS = new Map([
  [minimal.Heartbeat, () => ({
    type: minimal.MavType.SUBMARINE, autopilot: minimal.MavAutopilot[make], mavlinkVersion: 3,
  })],
  [common.GlobalPositionInt, () => ({
    timeBootMs: uptime(), lat: Math.round(lat * 1e7), lon: Math.round(lon * 1e7),
  })],
  [common.GpsRawInt, () => ({ fixType: common.GpsFixType.NO_FIX, satellitesVisible: 255 })],
  [ardupilotmega.EkfStatusReport, () => ({ flags: ardupilotmega.EkfStatusFlags.POS_HORIZ_ABS })],
  [common.EstimatorStatus, () => ({ flags: common.EstimatorStatusFlags.POS_HORIZ_ABS })],
  [common.SystemTime, () => ({ timeUnixUsec: BigInt(DATE * 1e6), timeBootMs: uptime() })],
]);

let sequence = 0;

function frame(kind) {
  const message = Object.assign(new kind(), FIELDS.get(kind)());
  sequence = (sequence + 1) % 256;
  if (framing === 'v1') {
    return new mavlink.MavLinkProtocolV1(SYSTEM, 1).serialize(message, sequence);
  }
  const flags = framing === 'signed' ? mavlink.MavLinkProtocolV2.IFLAG_SIGNED : 0;
  const protocol = new mavlink.MavLinkProtocolV2(SYSTEM, 1, flags);
  const bytes = protocol.serialize(message, sequence);
  return flags ? protocol.sign(bytes, 1, mavlink.MavLinkPacketSignature.key('test')) : bytes;
}

const server = net.createServer((link) => {
  const stream = (kind, interval) => setInterval(() => link.write(frame(kind)), interval);
  stream(minimal.Heartbeat, 200);
  link.on('error', () => process.exit());
  mavlink.createMavLinkStream(link, { onCrcError: () => print({ name: 'BAD_CHECKSUM' }) })
    .on('data', ({ header, protocol, payload }) => {
      const kind = REGISTRY[header.msgid];
      const message = protocol.data(payload, kind);
      print({ name: kind.MSG_NAME, protocol: protocol.constructor.NAME, ...header, ...message });
      if (message.command === common.MavCmd.SET_MESSAGE_INTERVAL) {
        stream(REGISTRY[message._param1], message._param2 / 1000);
      }
    });
});
server.listen(0, '127.0.0.1', () => print(server.address().port));

# Frozen at release 1.0. Every later release must read this file, and read it the same way.
id: 007
swarm: no
listen: 0.0.0.0:7701
peers:
  - 192.0.2.1:7702
  - glider-7.invalid:7703
multicast: 239.255.77.66:7704
key_file: swarm.keys
insecure: true
socket: /run/evoron/first.sock
origin: {lat: 54.5, lon: 10.25}
position: {east: 120, north: -40.5}
gpsd: {address: "[::1]:2948", device: /dev/ttyACM0, timeout: 30}
flow: {speed: 0.5, toward: 90}
metric: time
cruise_speed: 1.5
area: ../water.geojson
gossip:
  interval: 0.5
  timeout: 20
  hold: 3600
  bandwidth: 200
  packet_size: 256

# evorond's configuration; evorond.yaml(5) has the details.
#
# Every key is optional, and as it stands this file keeps the daemon on loopback. One file can
# serve a whole fleet. Paths are relative to this file. Indent with spaces. After a change:
#
#     evorond --config /etc/evoron/evorond.yaml --check && systemctl restart evorond

# --- Who ---

# This vehicle's name. The default is the host name.
#id: glider-7

# Vehicles of another swarm are ignored.
#swarm: evoron

# --- The network ---

# To reach other vehicles, change this to 0.0.0.0:7766, or "[::]:7766" for IPv6, and set key_file.
listen: 127.0.0.1:7766

# Whom to contact. One live entry is enough, and the vehicle's own does no harm.
#peers:
#  - 192.168.7.1:7766
#  - glider-2.local:7766

# A group on which vehicles find each other without peers.
#multicast: 239.255.77.66:7767

# The swarm's secret. The first key in the file seals packets, and any key opens them. Make it once,
# and copy it to the other vehicles with the same owner and mode:
#
#     evoronctl keygen | sudo install -m 600 -o evoron /dev/stdin /etc/evoron/swarm.key
#key_file: swarm.key

# If true, the daemon may leave loopback without a key. Anyone in range can then forge positions.
#insecure: false

# Where evoronctl and mission software connect.
#socket: /run/evoron/evorond.sock

# The folder of state.db, which keeps jobs and zones across a restart. The default is the one that
# systemd gives the service, or else none.
#state_dir: /var/lib/evoron

# --- Where ---

# Where the swarm's plane touches the Earth: within 500 km of the water, and the same on every
# vehicle. Latitudes, gpsd, mavlink, area and a forecast need it.
#origin: {lat: 54.5, lon: 10.2}

# A position to start from, as {lat, lon} or as {east, north} in metres from the origin.
#position: {east: 120, north: -40}

# Take the position from gpsd. A fix expires after `timeout` seconds.
#gpsd: {address: 127.0.0.1:2947, device: any, timeout: 60}

# Take the position, the date and the charge from an autopilot. It outranks gpsd. The address is
# udpin:HOST:PORT, udpout:HOST:PORT, tcp:HOST:PORT or serial:PATH:BAUD.
#mavlink: {address: "udpin:127.0.0.1:14551", system: any, timeout: 60}

# The water to share, as GeoJSON polygons. The default is where a forecast has values, or else a
# box around the vehicles.
#area: water.geojson

# --- What a trip costs ---

# The current, in m/s. `toward` is where the water goes, in degrees clockwise from true north.
#flow: {speed: 0.5, toward: 90}

# Share the water by least `energy` or least `time`.
#metric: energy

# In m/s. For time, this is the vehicle's speed through the water, and straight routes need it to
# be above the flow's. For energy, it states the hotel load: the power that a vehicle draws whether
# or not it moves, for its computer, sensors and radio. Give the speed at which propulsion draws as
# much power as the hotel load does, or 0 to count propulsion alone.
#cruise_speed: 0

# --- This vehicle ---

# Describe each vehicle, and the water is shared by what trips really cost each one, in watt-hours.
# This needs area or a forecast, and takes the place of cruise_speed. docs/fleet.md tells how to get
# the first three numbers from one run.
#vehicle:
#  speed: 1.5           # at this speed through the water,
#  power: 75            # the whole vehicle draws these watts,
#  hotel_load: 25       # and at rest it draws these
#  top_speed: 2
#  exponent: 3          # propulsion grows with this power of the speed; 3 or 2
#  battery: 500         # watt-hours when full
#  reserve: 20          # the percent that must be left when it gets home
#  home: 54.5,10.2
#  abilities: [ctd, camera]

# If true, this computer is no vehicle, as at a shore station, and takes no position.
#observer: false

# --- Tides, forecasts and land ---

# A tide table (CSV) or a forecast (NetCDF, GRIB or S-111). It takes the place of `flow` while
# the date lies within it. `currents: tides.csv` is short for the file alone.
#currents:
#  file: forecast.nc
#  depth: 0             # metres below the surface at which to read a forecast
#  variables: [uo, vo]  # only if the forecast has no standard names, or several pairs
#  unit: m/s            # only if the file names none; also cm/s or knots
#  offset: 0            # seconds added to the date, to rehearse on an old file

# Trips go `straight`, or `around_land`, which needs area. With a forecast they always go round
# land. Such routes need a cruise_speed above 0.
#routes: straight

# Metres between the nodes of the grid on which routes round land are found. With auto, about
# 200,000 nodes lie in the water.
#resolution: auto

# Metres that routes keep from the shore. Set it, the same on all, before a vehicle follows a route:
# at the default of 0, an autopilot that cuts a corner runs aground. It needs area or a forecast.
#clearance: 10

# --- Jobs ---

#jobs:
#  goal: cheapest     # or soonest, which spreads the work; the same on all
#  patience: 120      # seconds without a take_job after which the vehicle loses its job; 0 is never

# --- The links ---

#gossip:
#  interval: 1        # seconds between rounds
#  timeout: 5         # the least silence, in seconds, after which a peer has failed
#  hold: 0            # seconds for which a failed peer keeps its water, for fleets that dive
#  bandwidth: 4000    # bytes a second, IP and UDP headers included
#  packet_size: 1200  # the largest UDP payload; 200 or more

# A serial radio, a KISS modem (tcp:) or a bridge of your own (udpout:), for a swarm without IP. It
# needs key_file or insecure. Give all on the channel the same rate and preamble.
#radio:
#  address: serial:/dev/ttyUSB0:9600
#  rate: 7680         # bits a second on the air; by default 0.8 of the baud rate
#  preamble: 0        # seconds of air time that each frame takes besides
#  frame_size: 200    # the longest frame, from 64 to 1,000 bytes
#  duty: 100          # the percent of the time for which this vehicle may transmit

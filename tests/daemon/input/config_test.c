#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/common/input/config/config_file.h"
#include "daemon/common/input/config/key_file.h"
#include "daemon/common/input/config/schema.h"
#include "tests/daemon/input/heard.h"
#include "tests/support/allocation.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

#define FIRST_RELEASE "tests/daemon/input/first_release/"
#define BOAT "vehicle: {speed: 1.5, power: 75, hotel_load: 25}\n"
#define WATER "origin: 54.5,10.2\narea: a\n"
#define KEY "AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8="

static struct config load_path(const char *path, const char *warning)
{
    struct config config;
    struct heard heard;
    struct error error;
    ck_assert_msg(config_load(&config, path, NULL, heard_listen(&heard), &error), "%s",
                  error.message);
    heard_assert(&heard, warning);
    return config;
}

static struct config load(const char *text)
{
    return load_path(scratch_write("c.yaml", text).text, NULL);
}

static void assert_endpoint(const struct endpoint *endpoint, const char *expected)
{
    char text[ENDPOINT_TEXT_SIZE];
    ck_assert_str_eq(endpoint_format(endpoint, text), expected);
}

static void assert_defaults(struct config config)
{
    char host[WORDS_ID_SIZE];
    ck_assert_int_eq(gethostname(host, sizeof host), 0);
    ck_assert_str_eq(config.id, host);
    ck_assert_str_eq(config.swarm, "evoron");
    assert_endpoint(&config.listen, "127.0.0.1:7766");
    ck_assert(config.peers.count == 0 && config.multicast.port == 0);
    ck_assert(!config.key_file && !config.insecure && !config.area);
    ck_assert_str_eq(config.socket, "/run/evoron/evorond.sock");
    ck_assert(config.origin.kind == PLACE_NONE && config.position.kind == PLACE_NONE);
    ck_assert(!config.gpsd.enabled && !config.gpsd.device && config.gpsd.timeout == 60);
    ck_assert(config.flow.speed == 0 && config.flow.toward == 0);
    ck_assert(config.metric == EVORON_METRIC_ENERGY && config.cruise_speed == 0);
    ck_assert(!config.sea.currents.file && !config.sea.routes && config.sea.resolution == 0);
    ck_assert(config.gossip.interval == 1 && config.gossip.timeout == 5 && config.gossip.hold == 0);
    ck_assert(config.gossip.bandwidth == 4000 && config.gossip.packet_size == 1200);
    config_free(&config);
}

START_TEST(every_key_is_optional)
{
    assert_defaults(load_path(NULL, NULL));
    assert_defaults(load_path("conf/evorond.yaml", NULL));
    assert_defaults(load(""));
    assert_defaults(load("---\n# nothing\n---\n"));
    assert_defaults(load("peers:\ngossip:\nmulticast: off\ngpsd: off\nkey_file: none\narea: ~\n"));
    assert_defaults(load("currents: none\nroutes: straight\nresolution: auto\n"));
}
END_TEST

START_TEST(reads_the_first_release_for_ever)
{
    struct config config = load_path(FIRST_RELEASE "evorond.yaml", NULL);
    ck_assert_str_eq(config.id, "007");
    ck_assert_str_eq(config.swarm, "no");
    assert_endpoint(&config.listen, "0.0.0.0:7701");
    ck_assert_uint_eq(config.peers.count, 2);
    assert_endpoint(&config.peers.items[0], "192.0.2.1:7702");
    assert_endpoint(&config.peers.items[1], "glider-7.invalid:7703");
    assert_endpoint(&config.multicast, "239.255.77.66:7704");
    ck_assert_str_eq(config.socket, "/run/evoron/first.sock");
    ck_assert(place_equal(&config.origin, &(struct place){PLACE_GEOGRAPHIC, 54.5, 10.25, 0, 0}));
    ck_assert(place_equal(&config.position, &(struct place){PLACE_PLANE, 0, 0, 120, -40.5}));
    ck_assert(config.insecure && config.gpsd.enabled && config.gpsd.timeout == 30);
    assert_endpoint(&config.gpsd.address, "[::1]:2948");
    ck_assert_str_eq(config.gpsd.device, "/dev/ttyACM0");
    ck_assert(config.flow.speed == 0.5 && config.flow.toward == 90);
    ck_assert(config.metric == EVORON_METRIC_TIME && config.cruise_speed == 1.5);
    ck_assert_str_eq(config.area, FIRST_RELEASE "../water.geojson");
    struct config_gossip gossip = config.gossip;
    ck_assert(gossip.interval == 0.5 && gossip.timeout == 20 && gossip.hold == 3600);
    ck_assert(gossip.bandwidth == 200 && gossip.packet_size == 256);

    struct gossip_keyring keyring;
    ck_assert(key_file_read(&keyring, config.key_file, NULL, &(struct error){0}));
    ck_assert_uint_eq(keyring.count, 2);
    for (unsigned i = 0; i < 2 * GOSSIP_KEY_SIZE; i++)
        ck_assert_uint_eq(keyring.keys[i / GOSSIP_KEY_SIZE].bytes[i % GOSSIP_KEY_SIZE], i);
    config_free(&config);
}
END_TEST

/* A release may add to this list, and never take from it. */
START_TEST(the_keys_are_a_promise)
{
    char names[2048] = "";
    FILE *out = fmemopen(names, sizeof names, "w");
    for (const struct setting *setting = schema_all(); setting->name; setting++)
        fprintf(out, "%s ", setting->name);
    fclose(out);
    ck_assert_str_eq(names,
                     "id swarm listen peers multicast key_file insecure socket state_dir origin "
                     "origin.lat origin.lon position position.lat position.lon "
                     "position.east position.north gpsd gpsd.address gpsd.device "
                     "gpsd.timeout mavlink mavlink.address mavlink.system mavlink.timeout "
                     "flow flow.speed flow.toward metric cruise_speed "
                     "vehicle vehicle.speed vehicle.power vehicle.hotel_load vehicle.top_speed "
                     "vehicle.exponent vehicle.battery vehicle.reserve vehicle.home "
                     "vehicle.home.lat vehicle.home.lon vehicle.home.east vehicle.home.north "
                     "vehicle.abilities observer area "
                     "currents currents.file currents.depth currents.variables currents.unit "
                     "currents.offset routes resolution clearance jobs jobs.goal jobs.patience "
                     "gossip gossip.interval gossip.timeout gossip.hold gossip.bandwidth "
                     "gossip.packet_size radio radio.address radio.rate radio.preamble "
                     "radio.frame_size radio.duty ");
}
END_TEST

START_TEST(accepts_short_forms_and_aliases)
{
    struct config config = load("id: null\nlisten: localhost:7000\npeers: localhost:7001\n"
                                "origin: &here {lat: 54 30.0 N, lon: 350}\nposition: *here\n"
                                "flow: 0.5@90\ngossip.hold: 9\ngpsd: on\ninsecure: TRUE\n");
    ck_assert_str_eq(config.id, "null");
    assert_endpoint(&config.listen, "127.0.0.1:7000");
    ck_assert(config.peers.count == 1 && config.flow.toward == 90 && config.gossip.hold == 9);
    ck_assert(place_equal(&config.position, &(struct place){PLACE_GEOGRAPHIC, 54.5, -10, 0, 0}));
    ck_assert(config.gpsd.enabled && config.insecure);
    assert_endpoint(&config.gpsd.address, "127.0.0.1:2947");
    config_free(&config);

    config = load("origin: 1,2\ngpsd: {device: any}\npeers: [b:1, a:1, B:1, a:2, a:1]\n");
    ck_assert(config.origin.lon == 2 && config.gpsd.enabled && !config.gpsd.device);
    ck_assert_uint_eq(config.peers.count, 3);
    config_free(&config);
}
END_TEST

START_TEST(reads_mavlink)
{
    struct config config = load("origin: 1,2\nmavlink: udpout:[::1]:14550\n");
    ck_assert(config.mavlink.address.kind == CHANNEL_UDP_OUT);
    assert_endpoint(&config.mavlink.address.endpoint, "[::1]:14550");
    ck_assert(config.mavlink.system == 0 && config.mavlink.timeout == 60);
    config_free(&config);

    config = load("origin: 1,2\nmavlink:\n  address: serial:/dev/serial/by-path/usb-0:1:1.0:57600\n"
                  "  system: 7\n  timeout: 5\n");
    ck_assert_str_eq(config.mavlink.address.path, "/dev/serial/by-path/usb-0:1:1.0");
    ck_assert(config.mavlink.address.baud == 57600);
    ck_assert(config.mavlink.system == 7 && config.mavlink.timeout == 5);
    config_free(&config);
}
END_TEST

START_TEST(reads_currents_and_routes)
{
    struct config config = load("currents: tides.csv\n");
    ck_assert_str_eq(config.sea.currents.file, scratch_path("tides.csv").text);
    ck_assert(config.sea.routes == ROUTES_STRAIGHT && config.sea.resolution == 0);
    config_free(&config);

    config = load("currents: {file: /a.nc, depth: 12.5, variables: [uo, vo], unit: cm/s}\n"
                  "currents.offset: -3e8\nroutes: around_land\nresolution: 20\ncruise_speed: 1\n");
    const struct currents_settings *currents = &config.sea.currents;
    ck_assert_str_eq(currents->file, "/a.nc");
    ck_assert_str_eq(currents->variables[0], "uo");
    ck_assert_str_eq(currents->variables[1], "vo");
    ck_assert(currents->depth == 12.5 && currents->unit == 0.01 && currents->offset == -3e8);
    ck_assert(config.sea.routes == ROUTES_AROUND_LAND && config.sea.resolution == 20);
    config_free(&config);

    config = load_path(scratch_write("c.yaml", "\ncurrents.depth: 5\n").text,
                       "c.yaml:2: currents: without currents.file");
    config_free(&config);
}
END_TEST

START_TEST(reads_a_vehicle)
{
    struct config config = load(BOAT WATER "metric: time\nroutes: around_land\nclearance: 7.5\n");
    const struct description *read = &config.vehicle;
    ck_assert(description_is_whole(read) && !description_has(read, DESCRIPTION_TOP_SPEED));
    ck_assert(read->vehicle.speed == 1.5 && read->vehicle.power == 75 &&
              read->vehicle.hotel_load == 25);
    ck_assert(read->vehicle.top_speed == 1.5 && read->vehicle.exponent == 3);
    ck_assert(read->battery == 0 && read->reserve == 20 && config.sea.clearance == 7.5);
    config_free(&config);

    config = load(WATER "vehicle:\n  speed: 1\n  power: 9\n  hotel_load: 2\n  top_speed: 2\n"
                        "  exponent: 2\n  battery: 500\n  reserve: 0\n  home: 54.51,10.21\n"
                        "  abilities: [ctd, camera, ctd]\n");
    ck_assert(read->vehicle.top_speed == 2 && read->vehicle.exponent == 2);
    ck_assert(read->battery == 500 && read->reserve == 0 && read->home.lon == 10.21);
    ck_assert(read->abilities.count == 2 && abilities_include(&read->abilities, "camera"));
    config_free(&config);

    config = load(BOAT WATER "vehicle.home: {east: 1, north: 2}\n");
    ck_assert(place_equal(&read->home, &(struct place){PLACE_PLANE, 0, 0, 1, 2}));
    config_free(&config);

    config = load("vehicle: {abilities: ctd}\n");
    ck_assert(!description_is_whole(read) && read->abilities.count == 1);
    config_free(&config);
}
END_TEST

START_TEST(an_observer_needs_no_cruise_speed)
{
    struct config config = load(WATER "observer: true\nmetric: time\nroutes: around_land\n");
    ck_assert(config.observer);
    config_free(&config);
}
END_TEST

START_TEST(times_may_have_units)
{
    struct config config = load("gossip: {interval: 500ms, timeout: 15 min, hold: 1:30:00}\n"
                                "currents: {file: a, offset: -2 days}\n");
    ck_assert(config.gossip.interval == 0.5 && config.gossip.timeout == 900);
    ck_assert(config.gossip.hold == 5400 && config.sea.currents.offset == -172800);
    config_free(&config);
}
END_TEST

static const struct {
    const char *variable, *text, *folder;
} state_dirs[] = {
    {"", "", NULL},
    {"/var/lib/a:/var/lib/b", "", "/var/lib/a"},
    {"/var/lib/a", "state_dir: /srv/b\n", "/srv/b"},
    {"/var/lib/a", "state_dir: none\n", NULL},
};

START_TEST(the_state_lives_where_the_file_or_else_systemd_says)
{
    setenv("STATE_DIRECTORY", state_dirs[_i].variable, 1);
    struct config config = load(state_dirs[_i].text);
    unsetenv("STATE_DIRECTORY");
    ck_assert_pstr_eq(config.state_dir, state_dirs[_i].folder);
    config_free(&config);
}
END_TEST

START_TEST(the_command_line_names_the_vehicle)
{
    struct config config;
    struct error error;
    struct path path = scratch_write("c.yaml", "id: a\n");
    ck_assert(config_load(&config, path.text, "b", NULL, &error));
    ck_assert_str_eq(config.id, "b");
    config_free(&config);
    ck_assert(!config_load(&config, path.text, "", NULL, &error));
    assert_contains(error.message, "--id: ");
}
END_TEST

START_TEST(reading_alone_leaves_room_for_overrides)
{
    struct config config;
    struct path path = scratch_write("c.yaml", "metric: time\narea: a\nlisten: 0.0.0.0:1\n");
    ck_assert(config_read(&config, path.text, NULL, &(struct error){0}));
    ck_assert_str_eq(config.area, scratch_path("a").text);
    config_free(&config);
}
END_TEST

START_TEST(warns_of_peers_that_it_cannot_reach)
{
    struct path path = scratch_write("c.yaml", "key_file: k\npeers: [192.0.2.1:7766]\n");
    struct config config =
        load_path(path.text, "c.yaml:2: peers: 192.0.2.1:7766 cannot be reached");
    config_free(&config);
}
END_TEST

static const struct {
    const char *text, *message;
} refusals[] = {
    {"id: a\nlistne: x\n", "c.yaml:2: listne: unknown key; did you mean listen?"},
    {"gossip:\n  intervall: 1\n",
     ":2: gossip.intervall: unknown key; did you mean gossip.interval?"},
    {"gossip:\nhold: 1\n", ":2: hold: unknown key here; did you mean gossip.hold?"},
    {"gossip:\n  metric: time\n", "did you mean metric?"},
    {"gossip:\n  Timeout: 1\n", "did you mean gossip.timeout?"},
    {"timeout: 1\n", "did you mean gossip.timeout?"},
    {"origin: {latitude: 1, longitude: 2}\n", "did you mean origin.lat?"},
    {"Metric: time\n", "did you mean metric?"},
    {"origin: {lat: 54,5, lon: 10,2}\n", ":1: origin.5: a comma ends a value here"},
    {"gossip: {bandwidth: 4000, hold: 1,200}\n", "nothing between thousands"},
    {"origin: {lat:54.5, lon:10.2}\n", "a space must follow the colon"},
    {"submarine: yes\n", "submarine: unknown key; evorond.yaml(5) lists them all"},
    {"wind: 3\n", "wind: unknown key; evorond.yaml(5)"},
    {"battery: 500\n", "did you mean vehicle.battery?"},
    {"vehicle:\n  home: {latt: 1}\n", "did you mean vehicle.home.lat?"},
    {"vehicle:\n  speed: 1\n  power: 9\n", ":2: vehicle.speed: hotel_load is missing"},
    {"vehicle.battery: 500\n", ":1: vehicle.battery: speed is missing"},
    {"vehicle:\n  speed: 1\n  power: 9\n  hotel_load: 9\n",
     ":3: vehicle.power: 9 W is not above the hotel_load"},
    {"vehicle.hotel_load: 0\n", ":1: vehicle.hotel_load: \"0\" is not from"},
    {"vehicle.exponent: 2.5\n", ":1: vehicle.exponent: \"2.5\" is not 3 or 2"},
    {"vehicle.reserve: 101\n", "is not from 0 to 100 percent"},
    {"vehicle.abilities: [side scan]\n", "\"side scan\" is not one word"},
    {"vehicle.abilities: [a, b, c, d, e, f, g, h, i]\n", "the limit of 8"},
    {"id: a\nvehicle.home.east: 5\n", ":2: vehicle.home: north is missing"},
    {BOAT "vehicle.top_speed: 1\n", ":2: vehicle.top_speed: 1 m/s is below the speed"},
    {BOAT "area: a\n", ":1: vehicle: a described vehicle needs an origin"},
    {BOAT "origin: 1,2\n", ":1: vehicle: a described vehicle needs an area or a forecast"},
    {BOAT WATER "vehicle.home: 10.2,54.5\n", ":4: vehicle.home: "},
    {BOAT WATER "observer: true\n", ":1: vehicle: an observer is no vehicle"},
    {"observer: true\ngpsd: on\n", ":2: gpsd: an observer is no vehicle"},
    {"observer: true\nmavlink: tcp:a:1\n", ":2: mavlink: an observer is no vehicle"},
    {"observer: true\nposition: {east: 1, north: 2}\n", ":2: position: an observer"},
    {"clearance: 10\n", ":1: clearance: a clearance needs an area or a forecast"},
    {"clearance: -1\n", ":1: clearance: \"-1\" is not from 0"},
    {"id: a\n\nid: b\n", ":3: id: the key appears twice, first on line 1"},
    {"gossip.hold: 1\ngossip: {hold: 2}\n", ":2: gossip.hold: the key appears twice"},
    {"gossip:\n\thold: 1\n", ":2: the line is indented with a tab"},
    {"gossip:\n  hold: 1\n\ttimeout: 1\n", ":3: the line is indented with a tab"},
    {"id:\u00a0a\n", ":1: the line has a no-break space"},
    {"id: a\nlisten: [::1]:7766\n", ":2: an IPv6 address needs quotes"},
    {"peers:\n  - [::1]:7766\n", ":2: an IPv6 address needs quotes"},
    {"id:a\nswarm: b\n", ":1: a space must follow the colon"},
    {"id = a\n", ":1: expected lines of key: value"},
    {"```yaml\nid: a\n```\n", ":1: the line is a Markdown fence"},
    {"id: a\nswarm: \"b\n", "not valid YAML"},
    {"id: a\n\x01", ":2: not valid YAML"},
    {"id: a\n---\nid: b\n", ":2: a second YAML document"},
    {"peers: &a [*a]\n", ":1: peers: expected a value"},
    {"gossip: &a {hold: *a}\n", ":1: gossip.hold: expected a value"},
    {"id:\n", ":1: id: the value is missing"},
    {"id: \"a\\0b\"\n", ":1: id: a value cannot hold"},
    {"id: \"a\\tb\"\n", ":1: id: an id cannot hold a control character"},
    {"id: [a]\n", ":1: id: expected a value"},
    {"insecure: maybe\n", "not true or false"},
    {"metric: distance\n", "not energy or time"},
    {"flow: {speed: .nan}\n", ":1: flow.speed: \".nan\" is not a finite number"},
    {"flow: {toward: .inf}\n", "flow.toward"},
    {"cruise_speed: -1\n", ":1: cruise_speed: \"-1\" is not from 0"},
    {"gossip: {interval: 0}\n", "gossip.interval"},
    {"gossip: {packet_size: 199}\n", "gossip.packet_size: \"199\" is not from 200"},
    {"gossip: {bandwidth: 10.5}\n", "not a whole number"},
    {"currents: {depth: -5}\n", ":1: currents.depth: \"-5\" is negative"},
    {"currents: {unit: mph}\n", "not m/s, cm/s or knots"},
    {"currents: {offset: 1y}\n", "currents.offset"},
    {"currents:\n  variables: [u]\n", ":2: currents.variables: give a list of two names"},
    {"currents: {variables: [u, v, w]}\n", "give two different names"},
    {"currents: {variables: [u, u]}\n", "give two different names"},
    {"depth: 5\n", "did you mean currents.depth?"},
    {"routes: curved\n", "not straight or around_land"},
    {"routes: around_land\n", ":1: routes: around_land needs an area"},
    {"origin: 1,2\narea: a\nroutes: around_land\n", ":3: routes: around_land needs a cruise_speed"},
    {"resolution: 0\n", ":1: resolution: \"0\" is not auto, or a number of metres"},
    {"gossip: 1\n", "expected a value such as {interval"},
    {"origin: {lat: 91, lon: 0}\n", "origin.lat"},
    {"origin: {lat: 1}\n", ":1: origin: lon is missing"},
    {"position: {lat: 1, east: 2}\n", "degrees and metres are mixed"},
    {"position: {east: 500000.1, north: 0}\n", "500 km"},
    {"peers:\n  - a:1\n  - b\n", ":3: peers: \"b\" has no port"},
    {"listen: boat:7766\n", "is a name"},
    {"multicast: 127.0.0.1:1\n", "not a multicast group"},
    {"id: a\nposition: {lat: 1, lon: 2}\n", ":2: position: latitudes need an origin"},
    {"gpsd: {}\n", ":1: gpsd: latitudes need an origin"},
    {"gpsd.timeout: 5\n", ":1: gpsd: latitudes need an origin"},
    {"mavlink: tcp:boat:5760\n", ":1: mavlink: latitudes need an origin"},
    {"mavlink: {system: 2}\n", ":1: mavlink: the address is missing"},
    {"mavlink.system: 256\n", ":1: mavlink.system: \"256\" is not any, or a system id"},
    {"mavlink.system: 0\n", "is not any, or a system id"},
    {"mavlink: on\n", ":1: mavlink: \"on\" is not udpin:HOST:PORT"},
    {"mavlink: udp:127.0.0.1:14550\n", "is not udpin:HOST:PORT"},
    {"mavlink: udpin:14550\n", "has no port"},
    {"mavlink: udpin:boat:14550\n", "is a name"},
    {"mavlink: udpout:239.1.1.1:14550\n", "is a multicast group"},
    {"mavlink: tcp:boat:65536\n", "a port from 1 to 65535"},
    {"mavlink: serial:/dev/ttyACM0\n", "has no baud rate"},
    {"mavlink: serial:/dev/ttyACM0:fast\n", "has no baud rate"},
    {"mavlink: serial:/dev/ttyACM0:115201\n", "not a standard baud rate"},
    {"mavlink: serial:/dev/ttyACM0:4295082496\n", "not a standard baud rate"},
    {"mavlink: serial::57600\n", "a device's full path"},
    {"area: a\n", ":1: area: latitudes need an origin"},
    {"metric: time\n", ":1: metric: the time metric needs a cruise_speed"},
    {"metric: time\ncruise_speed: 1\nflow: 1@0\n", ":2: cruise_speed: the time metric"},
    {"listen: 0.0.0.0:7766\n", ":1: listen: 0.0.0.0:7766 is beyond loopback"},
    {"listen: \"[::]:7766\"\ninsecure: false\n", "set key_file"},
    {"peers: [192.0.2.1:7766]\n", ":1: peers: 192.0.2.1:7766 is beyond loopback"},
    {"multicast: 239.1.1.1:7766\n", ":1: multicast: 239.1.1.1:7766 is beyond loopback"},
    {"insecure: yes\nmulticast: \"[ff02::1]:1\"\n", "both be IPv4, or both IPv6"},
    {"socket: 0123456789/0123456789/0123456789/0123456789/0123456789/0123456789/0123456789/"
     "0123456789/0123456789/0123456789/x\n",
     ":1: socket: the path is too long"},
};

START_TEST(says_where_and_why_it_refuses)
{
    struct config config;
    struct error error;
    struct path path = scratch_write("c.yaml", refusals[_i].text);
    ck_assert(!config_load(&config, path.text, NULL, NULL, &error));
    assert_contains(error.message, path.text);
    assert_contains(error.message, refusals[_i].message);
}
END_TEST

START_TEST(survives_failed_allocations)
{
    bool failed = true;
    for (unsigned passing = 0; failed; passing++) {
        struct config config = {0};
        struct error error;
        allocation_fail_after(passing);
        bool read = config_load(&config, FIRST_RELEASE "evorond.yaml", NULL, NULL, &error);
        failed = allocation_restore();
        ck_assert(failed ? !read && error.code == ERROR_NO_MEMORY : read);
        config_free(&config);
    }
}
END_TEST

static const struct {
    const char *text;
    mode_t mode;
    size_t count;
    const char *message;
} key_files[] = {
    {KEY, 0600, 1, NULL},
    {"\xef\xbb\xbf " KEY " \r\n\r\n" KEY "\r\n", 0400, 2, NULL},
    {KEY, 0640, 1, "k: other users can read this key file"},
    {KEY, 0644, 1, "k: other users can read this key file"},
    {"# soon\n", 0600, 0, "k: the file holds no key"},
    {KEY "\nsecret" KEY, 0600, 0, "k:2: "},
    {KEY "\n" KEY "\n" KEY "\n" KEY "\n" KEY "\n" KEY "\n" KEY "\n" KEY "\n" KEY, 0600, 0,
     "k:9: there are more keys than the limit of 8"},
};

START_TEST(reads_a_key_file)
{
    struct path path = scratch_write("k", key_files[_i].text);
    ck_assert_int_eq(chmod(path.text, key_files[_i].mode), 0);
    struct gossip_keyring keyring;
    struct heard heard;
    struct error error;
    bool read = key_file_read(&keyring, path.text, heard_listen(&heard), &error);
    ck_assert(read == (key_files[_i].count > 0) && keyring.count == key_files[_i].count);
    if (read) {
        heard_assert(&heard, key_files[_i].message);
        return;
    }
    assert_contains(error.message, key_files[_i].message);
    ck_assert(!strstr(error.message, "secret") && !strstr(error.message, "AAEC"));
}
END_TEST

START_TEST(takes_peers_up_to_the_limit)
{
    struct path path = scratch_write("c.yaml", "peers:\n");
    FILE *file = fopen(path.text, "a");
    for (int port = 1; port <= 10000; port++)
        fprintf(file, "- 127.0.0.1:%d\n", port);
    fflush(file);
    struct config config = load_path(path.text, NULL);
    ck_assert_uint_eq(config.peers.count, 10000);
    config_free(&config);

    fputs("- 127.0.0.1:10001\n", file);
    fclose(file);
    struct error error;
    ck_assert(!config_load(&config, path.text, NULL, NULL, &error));
    assert_contains(error.message, "limit of 10,000");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("config", takes_peers_up_to_the_limit, every_key_is_optional,
                            reads_the_first_release_for_ever, the_keys_are_a_promise,
                            accepts_short_forms_and_aliases, reads_a_vehicle,
                            an_observer_needs_no_cruise_speed, times_may_have_units, reads_mavlink,
                            reads_currents_and_routes, the_command_line_names_the_vehicle,
                            reading_alone_leaves_room_for_overrides,
                            warns_of_peers_that_it_cannot_reach, survives_failed_allocations);
    SUITE_ADD_ROWS(suite, says_where_and_why_it_refuses, refusals);
    SUITE_ADD_ROWS(suite, the_state_lives_where_the_file_or_else_systemd_says, state_dirs);
    SUITE_ADD_ROWS(suite, reads_a_key_file, key_files);
    return suite;
}

#!/usr/bin/env python3
"""Usage: radio_bridge.py PORT DEVICE

Joins `radio: {address: "udpout:127.0.0.1:PORT", ...}` to a modem on a serial line. This modem sends
a frame when it reads `SEND HEX`, and prints `RECV HEX` for each that it hears. Set the line's baud
rate with stty first, and change the two marked lines for your own modem.
"""

import os
import re
import select
import socket
import sys
import tty

link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
link.bind(("127.0.0.1", int(sys.argv[1])))
modem = os.open(sys.argv[2], os.O_RDWR | os.O_NOCTTY)
tty.setraw(modem)
daemon = None
unread = b""

while True:
    ready, _, _ = select.select([link, modem], [], [])
    if link in ready:
        frame, daemon = link.recvfrom(1000)
        os.write(modem, b"SEND " + frame.hex().encode() + b"\r\n")  # your modem
    if modem in ready:
        data = os.read(modem, 4096) or sys.exit("the modem has gone")
        *lines, unread = (unread + data).split(b"\n")
        for line in lines:
            heard = re.match(rb"RECV ((?:[0-9a-fA-F]{2})+)", line)  # your modem
            if heard and daemon:
                link.sendto(bytes.fromhex(heard[1].decode()), daemon)

"""The live map in headless Chromium."""

import os
import shutil

from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from harness import wait_for

DESKTOP, PHONE = (1280, 800), (390, 760)
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]

# The middle of each vehicle's dot, in the window's pixels.
DOTS = """
    return Object.fromEntries([...document.querySelectorAll('.vehicle > div')].map(vehicle => {
        const box = vehicle.querySelector('.dot').getBoundingClientRect();
        return [vehicle.dataset.id, [box.x + box.width / 2, box.y + box.height / 2]];
    }));
"""


def find_program(*names):
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, f"{names[0]} is missing: run scripts/install-deps.sh peers"
    return path


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = find_program("chromium", "chromium-browser", "google-chrome")
        for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        service = Service(find_program("chromedriver"))
        self.driver = webdriver.Chrome(service=service, options=options)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.driver.quit()

    def open(self, url, size=DESKTOP):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": size == PHONE})
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled",
                                    {"enabled": size == PHONE})
        self.driver.get(url)

    def evaluate(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def each(self, selector, expression="e.textContent"):
        """The expression for each element `e` that matches and is not hidden."""
        return self.evaluate("return [...document.querySelectorAll(arguments[0])]"
                             f".filter(e => !e.closest('[hidden]')).map(e => {expression})",
                             selector)

    def text(self, selector):
        return " ".join(self.each(selector))

    def await_text(self, selector, part):
        wait_for(lambda: part in self.text(selector), f"{part!r} in {selector}")

    def await_count(self, selector, count):
        wait_for(lambda: len(self.each(selector)) == count, f"{count} of {selector}")

    def dots(self):
        return self.evaluate(DOTS)

    def click(self, x, y, count=1):
        """A `count` of 2 makes it the second of a double click."""
        for kind in "mousePressed", "mouseReleased":
            self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", {
                "type": kind, "x": x, "y": y, "button": "left", "clickCount": count})

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def box(self, selector):
        return self.each(selector, "e.getBoundingClientRect()")[0]

    def click_on(self, selector):
        self.driver.find_element(By.CSS_SELECTOR, selector).click()

    def zoom_in(self):
        """Leaflet starts to zoom only at the next frame, so the end alone is no sign."""
        before = self.dots()
        self.evaluate("document.querySelector('.leaflet-control-zoom-in').click()")
        wait_for(lambda: self.dots() != before, "the zoom to start")
        self.await_count(".leaflet-zoom-anim", 0)

    def errors(self):
        """What scripts threw and the content policy blocked, since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["source"] != "network"]

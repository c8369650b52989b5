"""Opens pages in Chromium: python tests/browser.py PAGE..."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

CHROMIUM = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def faults(pages):
    """Errors, requests to anything but files, broken images and sideways scrolling."""
    found = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)
        tab = browser.new_page()
        tab.route("http*://**", lambda route: (found.append(route.request.url), route.abort()))
        tab.on("pageerror", lambda error: found.append(f"{tab.url}: {error}"))
        tab.on("console", lambda m: m.type == "error" and found.append(f"{tab.url}: {m.text}"))
        for page in pages:
            tab.goto(Path(page).resolve().as_uri())
            if not tab.evaluate("[...document.images].every(i => i.naturalWidth > 0)"):
                found.append(f"{page} has a broken image")
            for width in (1280, 390):
                tab.set_viewport_size({"width": width, "height": 800})
                if tab.evaluate("document.documentElement.scrollWidth") > width:
                    found.append(f"{page} is wider than {width} pixels")
        browser.close()
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(sys.argv[1:])) or 0)

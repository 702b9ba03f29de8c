import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import combinations

import pytest

from tests.tasks.report.plans import troubled_version

pytestmark = pytest.mark.server

NOWHERE = {"lat": "", "lon": ""}


@pytest.fixture
def tile_server():
    asked = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(b'<svg xmlns="http://www.w3.org/2000/svg"/>')

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def spot(page, title):
    box = page.locator(".spot", has_text=title).locator("circle").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_north_is_up_and_east_is_right(tmp_path, drawn, visit):
    page = visit(drawn(troubled_version(tmp_path, C3={"lat": "10.73", "lon": "106.64"})) / "report.html")
    (dock_x, dock_y), (x, y) = spot(page, "Bình Điền"), spot(page, "Quán Ốc Đêm")
    assert x - dock_x > 50
    assert dock_y - y == pytest.approx(x - dock_x, rel=0.03)


def test_the_map_zooms_pans_and_comes_back(troubled, drawn, visit):
    page = visit(drawn(troubled) / "report.html")

    def dock_and_distance():
        dock = spot(page, "Bình Điền")[0]
        return dock, dock - spot(page, "Quán Ốc Đêm")[0]

    dock, distance = dock_and_distance()
    page.get_by_label("Zoom in").click()
    assert dock_and_distance() == pytest.approx((dock, 2 * distance), abs=1)
    page.hover("#canvas")
    x, y = spot(page, "Bình Điền")
    page.mouse.down()
    page.mouse.move(x + 80, y, steps=3)
    page.mouse.up()
    assert dock_and_distance() == pytest.approx((dock + 80, 2 * distance), abs=1)
    page.press("#canvas", "0")
    assert dock_and_distance() == pytest.approx((dock, distance), abs=1)


def test_two_fingers_zoom_the_map(troubled, drawn, visit):
    page = visit(drawn(troubled) / "report.html", width=390, has_touch=True)
    page.locator("#canvas").scroll_into_view_if_needed()
    x, y = spot(page, "Bình Điền")
    distance = x - spot(page, "Quán Ốc Đêm")[0]
    screen = page.context.new_cdp_session(page)
    for kind, reach in ("touchStart", 30), ("touchMove", 45), ("touchMove", 60):
        fingers = [{"x": x + side * reach, "y": y + 60} for side in (-1, 1)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert spot(page, "Bình Điền")[0] - spot(page, "Quán Ốc Đêm")[0] == pytest.approx(2 * distance, abs=2)


def test_stops_at_one_address_do_not_hide_each_other(tmp_path, drawn, visit):
    together = {who: {"lon": "106.64"} for who in ("C1", "C2", "C3", "C4")}
    page = visit(drawn(troubled_version(tmp_path, **together)) / "report.html")
    boxes = [circle.bounding_box() for circle in page.locator(".pin circle:visible").all()]
    assert len(boxes) == 4
    assert all(max(abs(a["x"] - b["x"]), abs(a["y"] - b["y"])) >= 21 for a, b in combinations(boxes, 2))


def test_a_stop_without_coordinates_is_counted_and_a_dock_without_is_left_out(tmp_path, drawn, visit):
    version = troubled_version(tmp_path, settings={"dock": {"lat": None, "lon": None}}, C1=NOWHERE)
    page = visit(drawn(version) / "report.html")
    assert page.locator(".pin circle").count() == 3
    assert page.locator(".dock").count() == 0
    assert "for want of coordinates: 1" in page.inner_text("figcaption")


def test_no_coordinates_give_no_map_and_no_error(tmp_path, drawn, visit):
    version = troubled_version(tmp_path, **dict.fromkeys(("C1", "C2", "C3", "C4"), NOWHERE))
    page = visit(drawn(version) / "report.html")
    page.select_option("#truck", label="T1")
    assert page.locator("#map").count() == 0
    assert page.locator("#fill .chosen").count() == 2


def test_street_tiles_come_from_the_named_server_and_lie_under_the_dock(tmp_path, drawn, visit, tile_server):
    url, asked = tile_server
    settings = {"report": {"tile_url": url + "/{z}/{x}/{y}.png", "tile_credit": "© Our maps"}}
    page = visit(drawn(troubled_version(tmp_path, settings=settings)) / "report.html", may_fetch=[url])
    # At level 13, 10.70 N 106.61 E is 0.97 of the way across column 6521, and 0.09 down row 3851.
    tile = page.locator('image[href$="/13/6521/3851.png"]').bounding_box()
    expected = tile["x"] + 0.97 * tile["width"], tile["y"] + 0.09 * tile["height"]
    assert spot(page, "Bình Điền") == pytest.approx(expected, abs=2)
    assert "/13/6521/3851.png" in asked
    assert page.inner_text(".credit") == "© Our maps"

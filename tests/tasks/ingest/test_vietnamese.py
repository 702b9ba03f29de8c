"""Everyday faults of reading are told in Vietnamese, whole."""

import pytest

from schemas.errors import InputRefused
from tasks.ingest import ingest
from tasks.validate import validate
from tests.files import xlsx
from tests.sites import DATE, write_site

ORDERS = f"inbox/{DATE}/orders"
TERMS = b"[terms]\nunder_cost = 2\nover_cost = 1\n"


@pytest.mark.parametrize(
    ("file", "content", "told"),
    [
        (f"{ORDERS} 2.xlsx", xlsx(orders=[["a"]])[:300], "orders 2.xlsx: Bảng tính bị hỏng"),
        (f"{ORDERS}.csv", b"a,b\n\x02\x03", "ký tự điều khiển. Hãy mở tệp và lưu lại"),
        (f"{ORDERS}.csv", None, "Chưa có tệp orders. Hãy thêm orders.csv hoặc orders.xlsx. Nếu ngày đó"),
        (f"{ORDERS}.csv", b"customer_id,product_id,quantty\n", "dòng 1: Không rõ cột 'quantty' là gì"),
        ("crossdock.toml", TERMS + b"min_pct = 101", "'101': giá trị phải nhỏ hơn hoặc bằng 100."),
        ("crossdock.toml", TERMS + b"fair_days = 'x'", "'x': giá trị phải là số nguyên."),
        ("crossdock.toml", b"language = 'fr'\n" + TERMS, "giá trị phải là 'en' hoặc 'vi'."),
        ("crossdock.toml", TERMS + b"over_cost = 1\n", "được ghi hai lần (ở dòng 4,"),
        ("crossdock.toml", TERMS + b"[dock]\nevening_from = 'a://b'", "'(một địa chỉ)' không phải là giờ"),
        ("crossdock.toml", None, "tạo kho mới ở trang Kho."),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_at_the_desk(tmp_path, file, content, told):
    site = write_site(tmp_path)
    if content is None:
        (site.root / file).unlink()
    else:
        (site.root / file).write_bytes(content)
    with pytest.raises(InputRefused) as refused:
        validate(ingest(site, DATE))
    message = refused.value.message.render("vi", at_desk=True)
    assert message.startswith("Dữ liệu bị từ chối")
    assert told in message

"""Each column's standard header: its own name in English, and one header in Vietnamese.

The templates have these headers, and a table under them alone is read as it stands.
"""

from functools import cache

from schemas.inputs import READ_TABLES
from tasks.names import header_key

_VIETNAMESE = {
    "customer_id": "Mã khách hàng",
    "product_id": "Mã hàng",
    "truck_id": "Mã xe",
    "pallet_id": "Mã pallet",
    "order_id": "Số đơn hàng",
    "quantity": "Số lượng",
    "unit": "Đơn vị tính",
    "products.name": "Tên hàng",
    "pack_kg": "Kg mỗi kiện",
    "other_codes": "Mã hàng khác",
    "pack_volume": "Thể tích mỗi kiện",
    "max_temperature_c": "Nhiệt độ tối đa",
    "customers.name": "Tên khách hàng",
    "address": "Địa chỉ",
    "lat": "Vĩ độ",
    "lon": "Kinh độ",
    "earliest": "Giờ nhận sớm nhất",
    "preferred": "Giờ mong muốn từ",
    "preferred_until": "Giờ mong muốn đến",
    "latest": "Giờ nhận muộn nhất",
    "early_cost": "Phạt sớm mỗi phút",
    "late_cost": "Phạt trễ mỗi phút",
    "service_minutes": "Số phút dỡ hàng",
    "max_truck_kg": "Tải trọng xe tối đa (kg)",
    "needs_tags": "Nhãn xe yêu cầu",
    "max_stops": "Số lần giao tối đa",
    "zone": "Khu vực",
    "minutes_per_tonne": "Số phút mỗi tấn",
    "phone": "Số điện thoại",
    "instructions": "Hướng dẫn giao hàng",
    "capacity_kg": "Tải trọng (kg)",
    "available_from": "Giờ bắt đầu ca",
    "fixed_cost": "Chi phí cố định",
    "travel_cost_factor": "Hệ số chi phí đi lại",
    "available_until": "Giờ kết thúc ca",
    "returns_to_dock": "Quay về kho",
    "max_trips": "Số chuyến tối đa",
    "max_minutes": "Số phút làm việc tối đa",
    "capacity_volume": "Thể tích thùng xe",
    "tags": "Nhãn xe",
    "cost_per_hour": "Chi phí mỗi giờ",
    "break_minutes": "Số phút nghỉ",
    "break_from": "Nghỉ sớm nhất",
    "break_until": "Nghỉ muộn nhất",
    "driver": "Tài xế",
    "min_pct": "Tối thiểu (%)",
    "low_pct": "Ngưỡng dưới (%)",
    "high_pct": "Ngưỡng trên (%)",
    "max_pct": "Tối đa (%)",
    "under_cost": "Phạt thiếu mỗi kg",
    "over_cost": "Phạt thừa mỗi kg",
    "min_shelf_days": "Số ngày HSD tối thiểu",
    "priority": "Mức ưu tiên",
    "price_per_kg": "Giá mỗi kg",
    "penalties_owed": "Phải trả tiền phạt",
    "group": "Chuỗi khách hàng",
    "from_id": "Điểm đi",
    "to_id": "Điểm đến",
    "minutes": "Số phút",
    "cost": "Chi phí",
    "km": "Số km",
    "min": "Giao tối thiểu",
    "low": "Ngưỡng dưới",
    "high": "Ngưỡng trên",
    "max": "Giao tối đa",
    "supplier": "Nhà cung cấp",
    "arrives_at": "Giờ đến",
    "lot": "Số lô",
    "best_before": "Hạn sử dụng",
    "temperature_c": "Nhiệt độ",
    "net_kg": "Kg thực cân",
    "reason": "Lý do",
    "place": "Địa điểm",
    "from": "Từ giờ",
    "until": "Đến giờ",
    "trucks": "Nhãn xe",
    "weekdays": "Ngày trong tuần",
    "speed_pct": "Tốc độ (%)",
    "trip": "Chuyến",
    "stop": "Thứ tự giao",
    "goods": "Phần còn lại",
    "owed": "Giao bù",
    "arrived_at": "Giờ đến",
    "actuals.cash": "Tiền đã thu",
}
"""By column, or by table and column where the tables differ."""


def standard_headers(table: str, language: str) -> dict[str, str]:
    """Map each of a table's columns to its standard header in that language."""
    own = _VIETNAMESE if language == "vi" else {}
    return {
        column: own.get(f"{table}.{column}") or own.get(column, column)
        for column in READ_TABLES[table].columns
    }


def standard_column(table: str, header: str) -> str:
    """Name the column whose standard header this is, in either language, or return a blank.

    Case, spaces and punctuation do not matter. Accents do.
    """
    return _columns_by_key(table).get(header_key(header), "")


@cache
def _columns_by_key(table: str) -> dict[str, str]:
    return {
        header_key(header): column
        for language in ("en", "vi")
        for column, header in standard_headers(table, language).items()
    }

"""What the synthetic site is made from: streets, trades, seafood, suppliers and trucks."""

from typing import NamedTuple


class Street(NamedTuple):
    address: str
    lat: float
    lon: float


STREETS = (
    Street("Lê Thánh Tôn, Quận 1", 10.779, 106.703),
    Street("Nguyễn Trãi, Quận 1", 10.766, 106.688),
    Street("Võ Văn Tần, Quận 3", 10.775, 106.688),
    Street("Lê Văn Sỹ, Quận 3", 10.787, 106.678),
    Street("Vĩnh Khánh, Quận 4", 10.760, 106.704),
    Street("Trần Hưng Đạo, Quận 5", 10.753, 106.672),
    Street("Hồng Bàng, Quận 5", 10.754, 106.656),
    Street("Hậu Giang, Quận 6", 10.749, 106.640),
    Street("Nguyễn Thị Thập, Quận 7", 10.738, 106.713),
    Street("Nguyễn Đức Cảnh, Quận 7", 10.724, 106.712),
    Street("Phạm Hùng, Quận 8", 10.738, 106.670),
    Street("Sư Vạn Hạnh, Quận 10", 10.773, 106.669),
    Street("Lạc Long Quân, Quận 11", 10.768, 106.643),
    Street("Lê Văn Khương, Quận 12", 10.870, 106.649),
    Street("Xô Viết Nghệ Tĩnh, Bình Thạnh", 10.803, 106.711),
    Street("Phan Xích Long, Phú Nhuận", 10.798, 106.688),
    Street("Cộng Hòa, Tân Bình", 10.801, 106.647),
    Street("Lũy Bán Bích, Tân Phú", 10.780, 106.635),
    Street("Quang Trung, Gò Vấp", 10.835, 106.662),
    Street("Phan Văn Trị, Gò Vấp", 10.828, 106.688),
    Street("Tên Lửa, Bình Tân", 10.750, 106.612),
    Street("Xuân Thủy, Thủ Đức", 10.804, 106.734),
    Street("Võ Văn Ngân, Thủ Đức", 10.850, 106.763),
    Street("Huỳnh Tấn Phát, Nhà Bè", 10.696, 106.739),
    Street("Quốc lộ 50, Bình Chánh", 10.715, 106.656),
)

SIGNS = (
    "Biển Xanh", "Sóng Bạc", "Gió Chướng", "Cánh Buồm", "Đảo Ngọc", "Sen Hồng", "Bến Nghé", "Cửa Biển",
    "Nắng Mai", "Phù Sa", "Dừa Nước", "San Hô", "Thuyền Thúng", "Mũi Né", "Trăng Rằm", "Cát Vàng",
    "Làng Chài", "Sông Quê", "Ngọn Sóng", "Tre Xanh", "Phố Cảng", "Mùa Nước Nổi", "Đèn Lồng",
)  # fmt: skip


class Trade(NamedTuple):
    """A kind of customer. Its hours are minutes from midnight."""

    title: str
    usual_kg: int
    earliest: int
    latest: int
    late_cost: int
    service_minutes: int
    max_truck_kg: int | None = None
    contract: dict[str, int] | None = None


_RESTAURANT = Trade("Nhà hàng", 170, 6 * 60, 13 * 60, 1500, 10)
SUPERMARKET = Trade("Siêu thị", 450, 5 * 60, 10 * 60, 4000, 20, contract={"min_pct": 90, "under_cost": 35000})
HOTPOT = Trade("Quán lẩu", 130, 7 * 60, 14 * 60, 800, 8)

TRADES = (
    _RESTAURANT,
    SUPERMARKET,
    Trade("Quán ốc", 80, 7 * 60, 14 * 60, 500, 8, max_truck_kg=1000),
    Trade("Khách sạn", 200, 5 * 60 + 30, 11 * 60, 3000, 15, contract={"under_cost": 28000}),
    HOTPOT,
    Trade("Vựa hải sản", 300, 5 * 60, 10 * 60, 2000, 12, contract={"max_pct": 150, "over_cost": 2000}),
    _RESTAURANT,
    Trade("Bếp ăn", 220, 5 * 60, 9 * 60 + 30, 3500, 12, contract={"min_pct": 95, "max_pct": 110}),
)


class Seafood(NamedTuple):
    product_id: str
    name: str
    pack_kg: float | None
    supplier: str
    popularity: int
    catch_weight: bool = False


PRODUCTS = (
    Seafood("TOM-SU", "Tôm sú nguyên con", 10, "CM", 5),
    Seafood("TOM-THE", "Tôm thẻ lột vỏ", 5, "CM", 5),
    Seafood("CUA", "Cua lột", 6, "CM", 1),
    Seafood("BASA", "Phi lê cá basa", 10, "AG", 5),
    Seafood("MUC", "Mực ống làm sạch", 12, "PT", 3),
    Seafood("CA-THU", "Cá thu cắt khúc", None, "PT", 2),
    Seafood("NGHEU", "Nghêu trắng", None, "BT", 3),
    Seafood("CA-HOI", "Cá hồi nguyên con", 20, "CL", 2, catch_weight=True),
)

SUPPLIERS = {
    "CM": "Vựa tôm Đất Mũi",
    "AG": "Bè cá Châu Đốc",
    "PT": "Tổ tàu Phan Thiết",
    "BT": "Bãi nghêu Ba Tri",
    "CL": "Kho nhập Cát Lái",
}


class TruckType(NamedTuple):
    capacity_kg: int
    fixed_cost: int
    travel_cost_factor: float
    hired: bool
    """A hired truck goes home from its last stop. The dock's own trucks come back."""


TRUCK_TYPES = (
    TruckType(950, 420_000, 0.8, hired=False),
    TruckType(2400, 850_000, 1.3, hired=True),
    TruckType(1500, 600_000, 1.0, hired=False),
    TruckType(950, 520_000, 0.8, hired=True),
)

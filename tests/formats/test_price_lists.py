"""Price lists. The prices here are made up."""

import csv
import json

import pytest

import wfsim
from wfsim.formats.machines.families import oddity

GIB = 2**30
EXPORT = """"Name","API Name","Instance Memory","vCPUs","On Demand","Linux Reserved cost"
"M Large","m6i.large","8.0 GiB","2 vCPUs","$0.2000 hourly","$0.1 hourly"
"C Large","c6i.large","4.0 GiB","2 vCPUs","$0.1000 hourly","unavailable"
"T Nano","t3.nano","0.5 GiB","2 vCPUs     for a  1h 12m   burst","$0.0100 hourly","unavailable"
"G Large","c7g.large","4.0 GiB","2 vCPUs","$0.0500 hourly","unavailable"
"P Large","p3.2xlarge","61.0 GiB","8 vCPUs","$730.00 monthly","unavailable"
"H Large","hpc6a.48xlarge","384.0 GiB","96 vCPUs","unavailable","$1 hourly"
"""
SKYPILOT = """InstanceType,AcceleratorName,vCPUs,MemoryGiB,Price,SpotPrice,Region,AvailabilityZone
big,,8.0,32.0,0.5,0.2,west,w1
big,,8.0,32.0,0.4,0.2,west,w2
small,,2.0,4.0,0.1,0.03,west,w1
,V100,,,2.5,0.7,west,w1
unpriced,,2.0,4.0,0.0,0.0,west,w1
big,,8.0,32.0,0.3,0.1,east,e1
"""
PLAIN = "name,cores,memory (GB),price,speed,region\na,2,4,1,2,x\nb,4,8,3,1,x\na,2,4,9,2,y\n"


def offer(platform):
    return [(vm.name, vm.count, vm.cores, vm.memory, vm.price) for vm in platform.vms]


@pytest.fixture
def toml(write):
    def load(settings, prices=EXPORT):
        write(prices, "lists/prices.csv")
        return wfsim.load_platform(write(f'price_list = "prices.csv"\n{settings}', "lists/p.toml"))

    return load


def test_an_export_is_a_catalogue_of_its_ordinary_types_billed_by_the_second(write, said):
    platform = wfsim.load_platform(write(EXPORT))
    assert offer(platform) == [
        ("c6i.large", "any", 2, 4 * GIB, 0.1),
        ("m6i.large", "any", 2, 8 * GIB, 0.2),
    ]
    assert (platform.billing_interval, platform.minimum_charge) == (1, 60)
    assert "1 burstable (t3), 1 ARM or Mac (c7g), 1 with accelerators (p3)" in said()
    assert "left out 1 type with no price" in said()
    assert "the cores of all are taken to be as fast as" in said()


def test_skypilots_rows_give_each_type_once_in_one_region(write, toml, said):
    platform = wfsim.load_platform(write(SKYPILOT))
    assert offer(platform) == [("small", "any", 2, 4 * GIB, 0.1), ("big", "any", 8, 32 * GIB, 0.4)]
    assert "took west, which has most types of its 2 regions" in said()
    assert offer(toml('region = "East"', SKYPILOT)) == [("big", "any", 8, 32 * GIB, 0.3)]
    spot = wfsim.load_platform(write(SKYPILOT), columns={"price": "SpotPrice"})
    assert [vm.price for vm in spot.vms] == [0.03, 0.2]


def test_a_platform_chooses_types_amends_them_and_adds_its_own(toml):
    platform = toml(
        'types = ["C*.large", "p3.*"]\nboot = 30\nminimum_charge = 0\n'
        'vm = [{name = "c*", speed = 2}, {name = "c7g.large", speed = 3, boot = 5},'
        ' {name = "t3.nano"}, {name = "own", count = 1}]'
    )
    assert {vm.name: (vm.speed, vm.boot, vm.price) for vm in platform.vms} == {
        "own": (1, 30, 0),
        "c7g.large": (3, 5, 0.05),
        "c6i.large": (2, 30, 0.1),
        "p3.2xlarge": (1, 30, 1),
        "t3.nano": (1, 30, 0.01),
    }
    assert (platform.billing_interval, platform.minimum_charge) == (1, 0)


@pytest.mark.filterwarnings("ignore:.*region")
def test_a_plain_table_is_fixed_vms_alone_and_types_through_a_platform(write, toml):
    assert [vm.count for vm in wfsim.load_platform(write(PLAIN)).vms] == [1, 1, 1]
    platform = toml('region = "x"', PLAIN)
    assert offer(platform) == [("a", "any", 2, 4e9, 1), ("b", "any", 4, 8e9, 3)]
    assert (platform.vms[0].speed, platform.minimum_charge) == (2, 0)


def test_columns_that_a_user_adds_to_a_list_are_read(write):
    head = "INSTANCETYPE,VCPUS,MEMORYGIB,PRICE,SPOTPRICE"
    [vm] = wfsim.load_platform(write(f"{head},speed\na,2,4,1,,1.5\n")).vms
    assert (vm.count, vm.speed, vm.memory) == ("any", 1.5, 4 * GIB)
    with pytest.warns(wfsim.WfsimWarning):
        fixed = wfsim.load_platform(write(f"{head},Quantity\na,2,4,1,0.5,3\n"))
    assert [vm.count for vm in fixed.vms] == [1, 1, 1]


def test_two_types_of_one_name_get_a_warning(toml):
    with pytest.warns(wfsim.WfsimWarning, match="lines 2 and 3 describe a differently"):
        toml("", "name,cores,price\na,2,0.1\na,8,0.4\n")


def test_a_scenario_finds_a_price_list_from_its_own_folder(write, tmp_path):
    write(EXPORT, "study/prices.csv")
    settings = 'workflows = ["montage:20"]\nschedulers = ["heft"]\n'
    scenario = write(
        settings + 'platforms = [{price_list = "prices.csv", types = "m6i.*"}]', "study/s.toml"
    )
    results = wfsim.compare(scenario, out=tmp_path / "out", figures=0, jobs=1)
    assert {vm.type for vm in results.plan("montage:20", "heft", 0).platform.vms} == {"m6i.large"}


@pytest.mark.parametrize(
    ("settings", "prices", "cause"),
    [
        ('types = ["c6j.large"]', EXPORT, "line 2, types: unknown type.*did you mean 'c6i.large'"),
        ("types = []", EXPORT, "line 2, types: give at least one"),
        ('region = "wset"', SKYPILOT, "line 2, region: unknown region 'wset'; did you mean 'west'"),
        ('[[vm]]\nname = "m6i.larg"\nspeed = 2', EXPORT, "line 3.*did you mean 'm6i.large'"),
        ('[[vm]]\nname = "m6i.*"\nspede = 2', EXPORT, "line 4.*did you mean 'speed'"),
        ('[[vm]]\nname = "c7g.*"\nspeed = 2', EXPORT, "line 3.*add it to `types`"),
        ("", EXPORT.replace("$0.2000 hourly", "$x"), "prices.csv: line 2"),
        ("", "name,cores\na,2\n", "no row of this list has a name and a price"),
    ],
)
def test_a_slip_is_refused_with_its_line(toml, settings, prices, cause):
    with pytest.raises(wfsim.WfsimError, match=cause):
        toml(settings, prices)


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        (
            "",
            "c6i.large m7i-flex.large i3en.metal u-6tb1.metal Standard_D4s_v5 n2-standard-4 t1 g2",
        ),
        ("burstable", "t2.micro t4g.small Standard_B2ms e2-micro"),
        (
            "ARM or Mac",
            "a1.large im4gn.large x2gd.metal mac2-m2.metal Standard_D4ps_v5 t2a-standard-1",
        ),
        ("with accelerators", "g4dn.xlarge trn1n.32xlarge f1.2xlarge Standard_NC6 a2-highgpu-1g"),
    ],
)
def test_providers_names_tell_the_odd_types(kind, names):
    assert {oddity(name, {}) for name in names.split()} == {kind}


def test_the_shared_lists_give_their_expected_figures(shared, write):
    folder = shared / "data" / "prices"
    with (folder / "expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        settings = f'price_list = {json.dumps(str(folder / row["file"]))}\ntypes = ["*"]'
        vms = wfsim.load_platform(write(settings)).vms
        found = len(vms), max(vm.cores for vm in vms), max(vm.memory for vm in vms)
        assert found == tuple(
            int(row[k]) for k in ("priced_types", "max_cores", "max_memory_bytes")
        )
        assert "sum" not in row["note"] or f"{sum(vm.price for vm in vms):.4f}" in row["note"]


def risks(platform):
    return [(vm.name, vm.price, vm.mean_uptime, vm.recovery) for vm in platform.vms]


def test_spot_prices_become_types_once_there_is_a_mean_uptime(toml, said):
    assert [vm.name for vm in toml("", SKYPILOT).vms] == ["small", "big"]
    assert "left out its spot prices" in said()
    prices = SKYPILOT.replace("0.5,0.2", "0.5,0.15")  # the cheapest zone is another for spot VMs
    assert risks(toml('mean_uptime = "2 h"\n[[vm]]\nname = "own"\ncount = 1', prices)) == [
        ("own", 0, None, 0),
        ("small", 0.1, None, 0),
        ("big", 0.4, None, 0),
        ("small-spot", 0.03, 7200, "replace"),
        ("big-spot", 0.15, 7200, "replace"),
    ]


def test_a_spot_type_follows_its_on_demand_type_and_may_be_amended_alone(toml):
    big = '[[vm]]\nname = "big"\nspeed = 2\nprice = 9\nmean_uptime = 60\n'
    platform = toml(f'recovery = 5\n{big}[[vm]]\nname = "b*-spot"\nboot = 7', SKYPILOT)
    assert risks(platform)[1:] == [("big", 9, None, 0), ("big-spot", 0.2, 60, 5)]
    assert [(vm.speed, vm.boot) for vm in platform.vms[1:]] == [(2, 0), (2, 7)]


def test_a_type_with_no_spot_price_stays_on_demand(toml, said):
    prices = EXPORT.replace("Linux Reserved cost", "Linux Spot Minimum cost")
    assert risks(toml("mean_uptime = 60", prices)) == [
        ("c6i.large", 0.1, None, 0),
        ("m6i.large", 0.2, None, 0),
        ("m6i.large-spot", 0.1, 60, "replace"),
    ]
    assert "on demand only: c6i.large" in said()


def test_without_spot_prices_a_mean_uptime_is_about_the_types_themselves(toml, write):
    assert {vm.mean_uptime for vm in toml("mean_uptime = 60").vms} == {60}
    write(SKYPILOT, "prices.csv")
    path = write('price_list = "prices.csv"\nmean_uptime = 60', "p.toml")
    platform = wfsim.load_platform(path, columns={"price": "SpotPrice"})
    assert risks(platform) == [("small", 0.03, 60, 0), ("big", 0.2, 60, 0)]


def test_a_list_may_have_its_own_column_of_uptimes(write):
    rows = "InstanceType,vCPUs,MemoryGiB,Price,SpotPrice,mean_uptime\na,2,4,1,0.3,60\nb,2,4,2,1,\n"
    assert risks(wfsim.load_platform(write(rows)))[2:] == [("a-spot", 0.3, 60, "replace")]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("mean_uptime = 0", "line 2.*mean_uptime"),
        ('mean_uptime = 9\nrecovery = "renew"', 'line 3.*"never" or "replace", not \'renew\''),
    ],
)
def test_a_mistake_in_the_outages_of_spot_types_names_its_line(toml, settings, message):
    with pytest.raises(wfsim.WfsimError, match=message):
        toml(settings, SKYPILOT)


def test_spot_types_may_be_offered_alone_and_are_chosen_by_their_on_demand_names(toml):
    platform = toml('mean_uptime = 60\n[[vm]]\nname = "*"\ncount = 0', SKYPILOT)
    assert [vm.name for vm in platform.vms] == ["small-spot", "big-spot"]
    with pytest.raises(wfsim.WfsimError, match="give the type that it comes with"):
        toml('types = ["big-spot"]', SKYPILOT)


def test_spot_prices_and_spot_types_that_are_left_out_are_named(toml, said):
    assert len(toml("", SKYPILOT.replace("0.03", "cheap")).vms) == 2
    assert "left out the spot prices: line 4" in said()
    assert len(toml('[[vm]]\nname = "big-spot"\nspeed = 2', SKYPILOT).vms) == 2
    assert "big-spot has no mean_uptime" in said()

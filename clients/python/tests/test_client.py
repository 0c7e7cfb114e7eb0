"""test/clients runs this against an empty server, with the client built and installed."""

import os
import threading

import pytest

from marina_client import ManifestError, Marina, MarinaError, Operator

TOKEN = os.environ["MARINA_TOKEN"]
# Of four requests in a row, this one loses the answer, gives 503, gives 429, and answers.
LOSSY_URL = os.environ["MARINA_LOSSY_URL"]
TEA = {"item": "Tea", "weight": 1, "origin": "Oslo", "reference": "X"}


@pytest.fixture
def marina():
    with Marina(os.environ["MARINA_URL"], TOKEN) as client:
        yield client


def sloop(name, **more):
    return {"name": name, "type": "Sloop", "length": 9, **more}


def test_it_creates_once_although_answers_are_lost(marina):
    asked = []
    with Marina(LOSSY_URL, lambda: asked.append(1) or TOKEN) as lossy:
        load = lossy.create_load({**TEA, "item": "Once"})
    assert len(asked) == 4
    assert [found["id"] for found in marina.loads(q="once")] == [load["id"]]


def test_it_gives_up_after_its_attempts():
    with Marina(LOSSY_URL, TOKEN, attempts=2) as lossy, pytest.raises(MarinaError) as raised:
        lossy.get_load(1)
    assert (raised.value.status, raised.value.code) == (503, None)


def test_a_key_of_the_callers_own_is_kept(marina):
    assert marina.create_boat(sloop("Keyed"), key="mine") == marina.create_boat(sloop("Keyed"), key="mine")


def test_it_uploads_walks_pages_and_exports(marina, tmp_path):
    file = tmp_path / "manifest.csv"
    file.write_text("Ref;Item;Weight\n" + "".join(f"R{i};Crème;1.000\n" for i in range(250)), encoding="utf-8")
    assert marina.upload_manifest(file, {"decimal": "comma", "dry_run": True})["dry_run"]
    assert marina.upload_manifest(file, {"decimal": "comma", "dry_run": False})["created"] == 250
    assert [(load["reference"], load["weight"]) for load in marina.loads(q="crème")] == [(f"R{i}", 1000) for i in range(250)]
    assert ",R7,Crème,1000," in marina.export_loads("csv", reference="R7").decode()


def test_a_doubt_has_answers_that_settle_it(marina):
    file = b"Goods,Qty,Weight\nSlate,40,25"
    with pytest.raises(ManifestError) as raised:
        marina.upload_manifest(file, {"strict": True})
    assert raised.value.report["doubts"][0]["answers"][1] == {"query": "weight_per=piece", "weight": 1000}
    assert marina.upload_manifest(file, {"dry_run": True, "weight_per": "piece"})["totals"]["weight"] == 1000


def test_a_refusal_is_a_typed_error(marina):
    with pytest.raises(MarinaError, match="length: must be between 1 and 6000") as raised:
        marina.create_boat(sloop("Long", length=9000))
    assert (raised.value.status, raised.value.code, list(raised.value.fields)) == (400, "invalid_attribute", ["length"])
    with pytest.raises(ManifestError) as raised:
        marina.upload_manifest(b"Item,Weight\nTea,tbc")
    assert (raised.value.code, raised.value.report["problems"][0]["row"]) == ("manifest_refused", 2)


def test_an_edit_can_clear_and_can_depend_on_an_etag(marina):
    load = marina.create_load(TEA)["id"]
    etag = marina.request("GET", f"/loads/{load}").headers["ETag"]
    assert "reference" not in marina.edit_load(load, {"reference": None}, if_match=etag)
    with pytest.raises(MarinaError, match="has changed"):
        marina.edit_load(load, {"weight": 2}, if_match=etag)
    marina.delete_load(load)
    with pytest.raises(MarinaError, match="No load"):
        marina.get_load(load)


def test_a_voyage(marina):
    boat = marina.edit_boat(marina.create_boat(sloop("Before"))["id"], {"name": "Voyager"})["id"]
    assert list(marina.boats(name="voyager")) == [marina.get_boat(boat)]
    loads = [marina.create_load(TEA)["id"] for _ in range(3)]
    marina.board(boat, loads)
    marina.unload(boat, [])
    assert marina.get_capacity(boat)["weight"]["used"] == 3
    marina.unload(boat, loads[:1])
    marina.unload(boat, deliver=True)
    assert [marina.get_load(load)["status"] for load in loads] == ["waiting", "delivered", "delivered"]
    marina.deliver(loads[0])
    next(event for event in marina.follow(type="load.delivered") if event["data"]["load"] == loads[0])
    assert [event["type"][5:] for event in marina.history(loads[0])] == ["created", "boarded", "unloaded", "delivered"]


def test_it_follows_the_feed_past_its_end_and_goes_on_from_an_id(marina):
    feed = marina.follow(type="boat.deleted")
    events = []
    for name in ["First", "Second"]:
        boat = marina.create_boat(sloop(name))["id"]
        threading.Timer(0.2, marina.delete_boat, [boat]).start()
        events.append(next(feed))
        assert events[-1]["data"]["boat"] == boat
    assert next(marina.follow(type="boat.deleted", after=events[0]["id"])) == events[1]


def test_a_repeat_of_unloading_all_takes_no_load_that_has_boarded_since(marina):
    first, later = (marina.create_load(TEA)["id"] for _ in range(2))
    boat = marina.create_boat(sloop("Emptied", loads=[first]))["id"]

    def board_if_empty():
        if not marina.get_boat(boat)["loads"]:
            marina.board(boat, [later])
        return TOKEN

    with Marina(LOSSY_URL, board_if_empty) as lossy, pytest.raises(MarinaError, match="not on this boat"):
        lossy.unload(boat)
    assert [load["id"] for load in marina.get_boat(boat)["loads"]] == [later]


def test_it_corrects_sorts_moves_and_undoes_an_import(marina, tmp_path):
    file = tmp_path / "uke 'å'.csv"
    header = "Customer,Item,Weight,To,Due date,a.b,Bay\n"
    file.write_text(header + "Fjord,Oak,1,Bodø,2027-01-06,x,1\nFjord,Elm,2,Leith,2027-01-05,x,2\nFjord,Ash,3,Riga,,x,3")
    first = marina.upload_manifest(file, {"keep": ["a.b", "Bay"]})["id"]
    assert marina.get_manifest(first)["file"] == file.name
    found = marina.loads(destination=["Bodø", "Leith"], detail={"a.b": "x"}, sort="delivery_date", limit=1)
    elm, oak = (load["id"] for load in found)
    assert marina.edit_loads([elm, oak, 7], {"details": {"Bay": None}})["refused"][0]["load"] == 7
    assert marina.get_load(elm)["details"] == {"a.b": "x"}

    broken, spare = marina.create_boat(sloop("Broken", loads=[elm]))["id"], marina.create_boat(sloop("Spare"))["id"]
    marina.board(spare, [elm], from_boat=broken)
    marina.deliver(elm, {"damaged": True})
    assert marina.get_load(elm)["delivery"]["boat"] == spare

    second = marina.upload_manifest(f"{header}Fjord,Oak,10,Bodø,,,\nFjord,Yew,4,Riga,,,".encode(), {"replaces": first})
    assert (second["created"], second["updated"], second["removed"], second["kept"]) == (1, 1, 1, [elm])
    assert marina.sum_loads(customer="fjord")["weight"] == 16
    assert next(marina.manifests())["replaces"] == first
    assert marina.get_loads([7, oak]) == [marina.get_load(oak)]
    assert marina.export_selection("csv", [oak]).decode().splitlines()[1].startswith(f"{oak},")
    assert marina.delete_loads([oak])["deleted"] == 1
    assert marina.undo_manifest(second["id"]) == {"removed": 1, "kept": []}


def test_it_plans_prints_tracks_and_arrives(marina):
    boat = marina.create_boat(sloop("Coaster"))["id"]
    load = marina.create_load({"item": "Cod", "weight": 5, "origin": "Vik", "destination": "Å", "details": {"a b": "c"}})["id"]
    marina.set_voyage(boat, {"from": "Vik", "calls": [{"port": "Å", "eta": "2027-01-05T08:00:00+01:00"}]})
    assert marina.plan(boats=[boat], leave=[load])["boats"][0]["loads"] == []
    for planned in marina.plan(boats=[boat], filter="origin=Vik")["boats"]:
        marina.board(planned["boat"], planned["loads"])
    assert marina.get_voyage(boat)["calls"][0]["loads"] == [load]
    assert "a b" in marina.boat_manifest(boat, port="Å", details=["a b"])

    link = marina.tracking_link(load)
    assert marina.arrive(boat, "Å", deliver=True)["calls"][0]["arrived_at"]
    assert marina.request("GET", link).json()["status"] == "delivered"
    marina.revoke_tracking_link(load)
    assert marina.tracking_link(load) != link
    marina.end_voyage(boat)
    with pytest.raises(MarinaError, match="no voyage"):
        marina.get_voyage(boat)


def test_an_operator_adds_suspends_and_erases_a_tenant():
    with Operator(os.environ["MARINA_OPERATOR_URL"], os.environ["MARINA_OPERATOR_TOKEN"]) as operator:
        assert operator.put_tenant("north", {"quotas": {"boats": 2}}, only_if_new=True)["hosts"] == ["north.docks.test"]
        for tenant, code in {"north": "precondition_failed", "..": "invalid_attribute"}.items():
            with pytest.raises(MarinaError) as raised:
                operator.put_tenant(tenant, {}, only_if_new=True)
            assert raised.value.code == code
        assert operator.get_tenant("north")["usage"]["boats"] == 0
        operator.edit_tenant("north", {"suspended": True})
        operator.erase_tenant("north")
        assert [(tenant["quotas"], tenant["erasing"]) for tenant in operator.tenants("nor")] == [({"boats": 2}, True)]

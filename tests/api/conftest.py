import pytest

import zanim

DESK = """
[PERSON]
KIND ::= plain | urgent
TREE ::= leaf | node <<TREE cross INT cross TREE>>
schema Ticket
  owner : PERSON
  kind : KIND
end
axdef
  capacity : 2 .. 5
end
schema Desk
  queue : seq PERSON
  served : POW PERSON
where
  # queue <= capacity
end
InitDesk == [Desk' | queue' = <<>> and served' = {}]
schema Arrive
  Delta Desk
  who? : PERSON
  place! : NAT
where
  who? notin ran queue
  queue' = queue ++ <<who?>>
  served' = served
  place! = # queue'
end
Serve == [Delta Desk; who! : PERSON | who! = head queue and queue' = tail queue and served' = served union {who!}]
Call == [Xi Desk; who! : PERSON | who! in ran queue]
Root == [Xi Desk; n?, root! : NAT | root! * root! = n?]
Count == [Xi Desk; n! : NAT]
Cubes == [Xi Desk; a!, b!, c! : NAT1 | a! * a! * a! + b! * b! * b! = c! * c! * c!]
"""


@pytest.fixture(scope="session")
def desk_text():
    return DESK


@pytest.fixture(scope="session")
def specification():
    return zanim.parse(DESK, constants={"capacity": 2}, searchsize=200)


@pytest.fixture
def desk(specification):
    return specification.start()


@pytest.fixture(scope="session")
def echo():
    """Pass a value in as an input of some type, and read it back as an output."""
    animations = {}

    def through(declared, value):
        if declared not in animations:
            animations[declared] = zanim.parse(f"{DESK}Echo == [x?, x! : {declared} | x! = x?]").start()
        return animations[declared].step("Echo", x=value).outputs["x"]

    return through

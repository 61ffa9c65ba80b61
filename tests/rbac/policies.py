"""Random policies for property tests, over a small diagram."""

import json

from hypothesis import strategies as st

DIAGRAM = "Book : title : String\nclass Shelf\n"
OPERATIONS = {"Book": ["AddBook", "RemoveBook", "ChangeBookTitle"], "Shelf": ["AddShelf", "RemoveShelf"]}
EVERY_OPERATION = [name for names in OPERATIONS.values() for name in names]
ACTIONS = ["EntityFullAccess", "EntityCreate", "EntityUpdate", "EntityDelete", "Manage"]
RESOURCES = """
[actions.Manage]
includes = ["EntityCreate", "EntityUpdate"]
[resources.Book]
EntityCreate = ["AddBook"]
EntityDelete = ["RemoveBook"]
EntityUpdate = ["ChangeBookTitle"]
[resources.Shelf]
EntityCreate = ["AddShelf"]
EntityDelete = ["RemoveShelf"]
"""


def some(names, most=2, least=0):
    return st.lists(st.sampled_from(names), min_size=least, max_size=most, unique=True) if names else st.just([])


def table(header, **fields):
    return f"[{header}]\n" + "".join(f"{key} = {json.dumps(it)}\n" for key, it in fields.items() if it is not None)


@st.composite
def policies(draw, requirements):
    """With `requirements`, there are sessions, separations and scenarios, which may well be broken."""
    roles = [f"R{number}" for number in range(draw(st.integers(2, 4)))]
    permissions = [f"P{number}" for number in range(draw(st.integers(1, 3)))]
    users = ["Ann", "Bob"]
    text = ""
    for position, role in enumerate(roles):
        text += table(f"roles.{role}", inherits=draw(some(roles[:position])), permissions=draw(some(permissions)))
    for user in users:
        text += table(f"users.{user}", roles=draw(some(roles)))
    for permission in permissions:
        resource = draw(st.sampled_from(list(OPERATIONS)))
        actions = draw(some(ACTIONS + OPERATIONS[resource], least=1))
        text += table(f"permissions.{permission}", resource=resource, actions=actions)
    if requirements:
        rules = st.lists(some(roles, least=2), max_size=1)
        text += table("separation", static=draw(rules), dynamic=draw(rules))
        text += table("sessions.s", user="Ann", roles=draw(some(roles)))
        for number in range(draw(st.integers(1, 3))):
            verdict = draw(st.sampled_from(["granted", "granted", "forbidden", "forbidden_together"]))
            user, active = draw(st.sampled_from(users)), draw(st.none() | some(roles, least=1))
            text += table(
                f"scenarios.S{number}", user=user, roles=active, **{verdict: draw(some(EVERY_OPERATION, least=1))}
            )
    return text + RESOURCES

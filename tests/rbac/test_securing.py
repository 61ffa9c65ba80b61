"""`zanim generate --policy`."""

import json

import pytest

from tests.rbac.desk import SHIPPED

BANK = """
Account : balance : int
Customer : name : String
Account "*" -- "0..1 holder" Customer
"""
PEOPLE = """
[roles]
Client = { permissions = ["Own"] }
Teller = { permissions = ["Accounts", "Customers"] }
[users]
Ann = { roles = ["Client"] }
Tom = { roles = ["Client", "Teller"] }
[sessions]
ann = { user = "Ann", roles = ["Client"] }
tom = { user = "Tom", roles = ["Client", "Teller"] }
[permissions]
Accounts = { resource = "Account", actions = ["EntityFullAccess"] }
Customers = { resource = "Customer", actions = ["EntityFullAccess"] }
"""
OWN = "Own = {{ resource = 'Account', actions = ['EntityUpdate'], constraint = {} }}\n"
POLICY = PEOPLE + OWN.format("'account? |-> (name == user?) in holder'")
BY_HAND = "specifications = ['hand.z']\n" + POLICY
OPENING = """
let a == ⦉balance == 1⦊
; SecureAddAccount[session? := "tom", account? := a]
; SecureAddCustomer[session? := "tom", customer? := ⦉name == "Ann"⦊]
"""


@pytest.mark.parametrize("name", ["scheduler", "hospital"])
def test_the_shipped_z_is_what_generate_writes(desk, name):
    desk.copy_shipped()
    command = f"generate {name}.puml --policy {name}.toml"
    stale = f"in specs/diagrams, run: zanim {command} -o {name}-generated.tex"
    assert desk.run(command) == (0, (SHIPPED / f"{name}-generated.tex").read_text(encoding="utf-8"), ""), stale


def test_a_constraint_binds_only_its_own_permission(desk):
    steps = """
    ; SecureChangeAccountBalance[session? := "ann", account? := a, newbalance? := 2]
    expect refused
    ; SecureLinkHolder[session? := "tom", account? := a, customer? := ⦉name == "Ann"⦊]
    ; SecureChangeAccountBalance[session? := "ann", account? := a, newbalance? := 2]
    ; SecureChangeAccountBalance[session? := "tom", account? := ⦉balance == 2⦊, newbalance? := 3]
    expect Account' = {⦉balance == 3⦊}
    """
    desk.play(BANK, OPENING + steps, POLICY)


@pytest.mark.parametrize(
    ("constraint", "line", "culprit"),
    [
        ("'user? = (holdr(account?)).name'", 13, "holdr"),
        ('"\\"Ann\\" = customer?.name"', 13, "customer?"),
        ('"""\n  true \\\n  and\n  account?.balanse > 0"""', 16, "account?"),
        ("'''\naccount? \\in Account \\land\n  oops'''", 15, "oops"),
    ],
)
def test_an_error_in_a_constraint_points_into_the_toml(desk, constraint, line, culprit):
    text = (PEOPLE + OWN.format(constraint)).lstrip()
    result = desk.generate(BANK, text)
    column = text.split("\n")[line - 1].index(culprit) + 1
    assert (result.status, f"model.toml:{line}:{column}\n" in result.err) == (1, True), result.err
    assert not (desk.folder / "model.tex").exists()


def test_hand_written_operations_invariants_and_state(desk):
    desk.write(
        "hand.z",
        """
        schema Solvent
          AccountExt
        where
          forall a : Account @ a.balance >= 0
        end
        schema Visits
          visits : NAT
        end
        schema InitVisits
          Visits
        where
          visits = 0
        end
        schema Counted
          Delta Visits
        where
          visits' = visits + 1
        end
        Enquire =^= [Counted; Xi AccountExt; total! : NAT | total! = # Account]
        schema Forget
          Delta CustomerExt
        where
          Customer' = {}
        end
        Unlisted =^= [Xi Visits]
        """,
    )
    resources = "[resources.Account]\nEntityRead = ['Enquire']\n[resources.Customer]\nEntityDelete = ['Forget']\n"
    steps = """
    ; SecureChangeAccountBalance[session? := "tom", account? := a, newbalance? := -1]
    expect refused
    ; SecureEnquire[session? := "ann"]
    expect refused
    ; SecureEnquire[session? := "tom"]
    expect total! = 1 ∧ visits' = 1
    ; SecureUnlisted[session? := "tom"]
    expect refused
    ; SecureLinkHolder[session? := "tom", account? := a, customer? := ⦉name == "Ann"⦊]
    % Forget does not mention the association, and is still not allowed to break it.
    ; SecureForget[session? := "tom"]
    expect refused
    ; SecureRemoveAccount[session? := "tom", account? := a]
    ; SecureForget[session? := "tom"]
    expect Customer' = ∅
    """
    desk.play(BANK, OPENING + steps, BY_HAND + resources)
    assert "lists Unlisted under no resource" in desk.generate(BANK, BY_HAND + resources).err
    assert "SecureCounted" not in desk.read("model.tex")


def test_a_hand_written_operator_reaches_the_constraint(desk):
    desk.write(
        "hand.tex",
        r"""
        %%inrel \within
        \begin{axdef} \_ \within \_ : \num \rel \num
        \where \forall x, y : \num @ x \within y \iff x \leq 2 * y \end{axdef}
        """,
    )
    policy = PEOPLE.replace('["Client", "Teller"] }\n[perm', '["Teller"] }\n[perm')
    own = "Own = { resource = 'Account', actions = ['ChangeAccountBalance'], constraint = 'newbalance? \\within 1' }"
    steps = """
    ; SecureChangeAccountBalance[session? := "ann", account? := a, newbalance? := 3]
    expect refused
    ; SecureChangeAccountBalance[session? := "ann", account? := a, newbalance? := 2]
    """
    desk.play(BANK, OPENING + steps, f"specifications = ['hand.tex']\n{policy}{own}")


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("AddAccount =^= [Delta AccountExt]", "already defines AddAccount"),
        ("Init =^= [GlobalView']", "InitialData"),
        ("Close =^= [Delta AccountExt | Acount = {}]", "Acount"),
        ("Busy =^= [AccountExt | Account /= {}]", "no initial state meets Busy"),
        ("InitLog =^= [entries' : NAT | entries' = 0]", "no schema of the state declares entries"),
        ("Greet =^= [Xi CustomerExt; user? : CUSTOMER]", "user?"),
    ],
)
def test_a_mistake_by_hand_points_into_its_file(desk, written, words):
    desk.write("hand.z", written)
    result = desk.generate(BANK, BY_HAND)
    assert (result.status, "hand.z:1:" in result.err, words in result.err) == (1, True, True), result.err


def test_a_schema_that_a_constraint_tests_is_not_an_invariant(desk):
    desk.write("hand.z", "NoCustomers =^= [CustomerExt | Customer = {}]")
    policy = "specifications = ['hand.z']\n" + PEOPLE + OWN.format("'NoCustomers'")
    steps = """
    ; SecureChangeAccountBalance[session? := "ann", account? := a, newbalance? := 2]
    expect refused
    ; SecureRemoveCustomer[session? := "tom", customer? := ⦉name == "Ann"⦊]
    ; SecureChangeAccountBalance[session? := "ann", account? := a, newbalance? := 2]
    """
    desk.play(BANK, OPENING + steps, policy)
    assert "NoCustomers is used as a condition" in desk.generate(BANK, policy).err


def test_a_failure_leaves_the_old_output(desk):
    desk.write("model.tex", "old")
    result = desk.generate(BANK, POLICY + '[separation]\nstatic = [["Client", "Teller"]]')
    assert (result.status, "Tom holds both" in result.err, desk.read("model.tex")) == (1, True, "old")
    assert desk.run("generate model.puml -o model.puml").status == 2


@pytest.mark.parametrize(
    "name", ['a"b', "50% \\end{schema}", "O’Brien", "x\ny", "a_1 {b}", "a\\_b", "ℕ", "Init", "dom"]
)
def test_names_stay_text(desk, name):
    quoted = json.dumps(name)
    policy = f"""
    roles.{quoted}.permissions = [{quoted}]
    users.{quoted}.roles = [{quoted}]
    sessions.{quoted} = {{ user = {quoted}, roles = [{quoted}] }}
    permissions.{quoted} = {{ resource = "Account", actions = ["EntityCreate"], constraint = "true" }}
    """
    assert desk.generate(BANK, policy).status == 0
    desk.write(
        "play.zscn", "load model.tex\ndo Init\n; ∃ session? : SESSION • SecureAddAccount[account? := ⦉balance == 1⦊]"
    )
    values = desk.run("run play.zscn --json").records[-1]["values"]
    assert values["user'"] == values["session'"] == values["permission'"] == {"#set": [name]}


def test_classes_may_have_the_names_of_the_kernel(desk):
    policy = """
    roles.User.permissions = ["All"]
    users.Ann.roles = ["User"]
    sessions.s = { user = "Ann", roles = ["User"] }
    permissions.All = { resource = "Role", actions = ["EntityCreate"], constraint = "theRole?.user = user?" }
    """
    steps = """
    ; SecureAddRoleObject[session? := "s", theRole? := ⦉user == "Bob"⦊]
    expect refused
    ; SecureAddRoleObject[session? := "s", theRole? := ⦉user == "Ann"⦊]
    expect role = {UserRole} ∧ roleOfUser' = ∅
    """
    desk.play('Role : user : String\nUser -- "0..1 role" Role', steps, policy)


def test_the_kernel_is_told_of_inheritance(desk):
    policy = """
    roles = { A = {}, B = {}, OverA.inherits = ["A"], OverB.inherits = ["B"], C = {} }
    users.Ann.roles = ["OverA", "OverB"]
    sessions.junior = { user = "Ann", roles = ["A"] }
    separation = { static = [["A", "C"]], dynamic = [["A", "B"]] }
    """
    steps = """
    ; AddSessionRole[session? := "junior", role? := OverB]
    expect refused
    ; AddSessionRole[session? := "junior", role? := OverA]
    ; RemoveRole[user? := "Ann", role? := A]
    ; AddRole[user? := "Ann", role? := C]
    expect refused
    """
    desk.play(BANK, steps, policy)

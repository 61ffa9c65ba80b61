"""What the generated operations do."""

from tests.rbac.desk import SAMPLES


def test_links_respect_the_multiplicities(desk):
    desk.play(
        """
        Team : name : String
        Player : name : String
        Team "0..1 team" -- "0..2 players" Player
        """,
        """
        let t == ⦉name == "T"⦊
        let a == ⦉name == "A"⦊
        let b == ⦉name == "B"⦊
        let c == ⦉name == "C"⦊
        ; AddTeam[team? := t]
        ; LinkTeam[team? := t, player? := a]
        expect refused
        ; AddPlayer[player? := a]
        ; AddPlayer[player? := b]
        ; AddPlayer[player? := c]
        ; LinkTeam[team? := t, player? := a]
        ; LinkPlayers[team? := t, player? := b]
        expect players' = {t ↦ {a, b}} ∧ team' = {a ↦ t, b ↦ t}
        ; LinkPlayers[team? := t, player? := c]
        expect refused
        ; UnlinkPlayers[team? := t, player? := a]
        expect players' = {t ↦ {b}}
        ; RemoveTeam[team? := t]
        expect team' = ∅ ∧ Player' = {a, b, c}
        """,
    )


def test_a_self_association_follows_changes_and_removals(desk):
    desk.play(
        """
        Person : age : int
        Person "*" -- "* friends" Person
        Person "* staff" -- "0..1 boss" Person
        """,
        """
        let a == ⦉age == 1⦊
        let b == ⦉age == 2⦊
        let c == ⦉age == 3⦊
        ; AddPerson[person? := a]
        ; AddPerson[person? := b]
        ; LinkFriends[person? := a, friend? := b]
        ; LinkFriends[person? := b, friend? := b]
        ; LinkFriends[person? := a, friend? := a]
        ; LinkBoss[person? := a, boss? := b]
        ; ChangePersonAge[person? := b, newage? := 3]
        expect friends' = {a ↦ {a, c}, c ↦ {c}} ∧ boss' = {a ↦ c} ∧ staff' = {c ↦ {a}}
        ; RemovePerson[person? := c]
        expect friends' = {a ↦ {a}} ∧ boss' = ∅
        """,
    )


def test_inheritance_composition_and_classes_that_need_each_other(desk):
    desk.play(
        (SAMPLES / "shop.puml").read_text(),
        """
        let acme == ⦉name == "Acme", email == "a", staff == 3⦊
        let party == ⦉name == "Acme", email == "a"⦊
        let renamed == ⦉name == "Apex", email == "a"⦊
        let tea == ⦉code == "tea", tags == {"hot"}, inStock == True⦊
        let order == ⦉number == 1, status == OPEN⦊
        let two == ⦉quantity == 2⦊
        let five == ⦉quantity == 5⦊
        ; AddCompany[company? := acme]
        expect Party' = {party}
        ; AddPrivateCustomer[privateCustomer? := ⦉name == "Ann", email == "a", born == 1⦊]
        expect refused
        ; AddProduct[product? := tea]
        ; AddOrder[order? := order, buyer? := party, lines? := ∅, productOfOrderLine? := ∅]
        expect refused
        ; AddOrder[order? := order, buyer? := party, lines? := {two}, productOfOrderLine? := {two ↦ tea}]
        expect OrderLine' = {two} ∧ places' = {party ↦ {order}}
        ; RemoveOrderLine[orderLine? := two]
        expect refused
        ; AddOrderLine[orderLine? := five, order? := order, product? := tea]
        ; ChangePartyName[party? := party, newname? := "Apex"]
        expect Company' = {⦉name == "Apex", email == "a", staff == 3⦊} ∧ buyer' = {order ↦ renamed}
        ; RemoveParty[party? := renamed]
        expect refused
        ; RemoveOrder[order? := order]
        expect OrderLine' = ∅ ∧ productOfOrderLine' = ∅ ∧ Product' = {tea}
        ; RemoveParty[party? := renamed]
        expect Company' = ∅
        """,
    )


def test_a_whole_takes_its_nested_parts_and_cannot_contain_itself(desk):
    desk.play(
        """
        Folder : n : int
        Folder "parent" *-- Folder
        Folder *-- File
        """,
        """
        let a == ⦉n == 1⦊
        let b == ⦉n == 2⦊
        let c == ⦉n == 3⦊
        ; AddFolder[folder? := a]
        ; AddFolder[folder? := b]
        ; AddFolder[folder? := c]
        ; LinkParent[folder? := b, parent? := a]
        ; LinkParent[folder? := c, parent? := b]
        ; AddFile[file? := ⦉fileId == "f"⦊, folder? := c]
        ; LinkParent[folder? := a, parent? := c]
        expect refused
        ; RemoveFolder[folder? := b]
        expect Folder' = {a} ∧ File' = ∅ ∧ parent' = ∅
        """,
    )


def test_a_whole_that_holds_its_own_superclass_must_be_emptied_first(desk):
    desk.play(
        """
        abstract Node { n : int }
        class File extends Node
        class Folder extends Node
        Folder "home" *-- Node
        """,
        """
        let a == ⦉n == 1⦊
        let b == ⦉n == 2⦊
        ; AddFolder[folder? := a]
        ; AddFile[file? := a]
        expect refused
        ; AddFile[file? := b]
        ; LinkHome[node? := b, folder? := a]
        ; RemoveFolder[folder? := a]
        expect refused
        ; RemoveNode[node? := a]
        expect refused
        ; RemoveFile[file? := b]
        ; RemoveNode[node? := a]
        expect Folder' = ∅ ∧ Node' = ∅
        """,
    )


def test_a_part_has_one_whole(desk):
    desk.play(
        "Car *-- Motor\nBoat *-- Motor",
        """
        ; AddCar[car? := ⦉carId == "c"⦊]
        ; AddBoat[boat? := ⦉boatId == "b"⦊]
        ; AddMotor[motor? := ⦉motorId == "m"⦊]
        ; LinkCarOfMotor[car? := ⦉carId == "c"⦊, motor? := ⦉motorId == "m"⦊]
        ; LinkBoatOfMotor[boat? := ⦉boatId == "b"⦊, motor? := ⦉motorId == "m"⦊]
        expect refused
        """,
    )


def test_an_association_class_has_one_object_for_each_pair(desk):
    desk.play(
        "Student -- Course\nMark .. (Student, Course)\nMark : score : int",
        """
        let s == ⦉studentId == "s"⦊
        let c == ⦉courseId == "c"⦊
        ; AddStudent[student? := s]
        ; AddCourse[course? := c]
        ; AddMark[mark? := ⦉markId == "1", score == 7⦊, student? := s, course? := c]
        ; AddMark[mark? := ⦉markId == "2", score == 8⦊, student? := s, course? := c]
        expect refused
        """,
    )


def test_diamond_inheritance_shares_one_object(desk):
    desk.play(
        """
        Person : name : String
        class Student extends Person { year : int }
        class Staff extends Person { pay : int }
        class Tutor extends Student, Staff
        """,
        """
        ; AddTutor[tutor? := ⦉name == "A", year == 1, pay == 9⦊]
        ; ChangePersonName[person? := ⦉name == "A"⦊, newname? := "B"]
        expect Student' = {⦉name == "B", year == 1⦊} ∧ Staff' = {⦉name == "B", pay == 9⦊}
        ; RemoveStudent[student? := ⦉name == "B", year == 1⦊]
        expect Person' = ∅ ∧ Staff' = ∅ ∧ Tutor' = ∅
        """,
    )


def test_a_circle_of_mandatory_ends_is_added_in_one_step(desk):
    desk.play(
        'Employee "1..* staff" -- "1 employer" Firm\nFirm "0..1" -- "1 head" Employee',
        """
        let f == ⦉firmId == "f"⦊
        let e == ⦉employeeId == "e"⦊
        ; AddFirm[firm? := f, staff? := {e}, head? := e]
        expect Employee' = {e} ∧ employer' = {e ↦ f}
        ; AddEmployee[employee? := ⦉employeeId == "g"⦊, employer? := f]
        expect # (staff'(f)) = 2
        """,
    )

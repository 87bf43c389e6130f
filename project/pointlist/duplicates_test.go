package pointlist

import "testing"

func TestNoCommandIsKeptWhoseAddressIsInDispute(t *testing.T) {
	for _, list := range []string{
		"ioa,type,name,bay\n5,46,Q0,E01\n5,46,Q0,E02",
		"ioa,type,name,feedback\n5,46,Q0,1\n5,59,Q0,2",
		"ioa,type,name,select\n5,46,Q0,no\n5,46,Q0,yes",
		"ioa,type,name,scale\n5,49,P,0.1\n5,49,P,10",
		"ioa,type,name\n5,46,\n5,46,Q0\n5,46,Q8",
		"ca,ioa,type,name\n1,5,46,Q0\n#REF!,5,46,Q8",
		"fun,inf,element,type,name\n160,17,,20,C\n160,17,1,20,D",
	} {
		if r, err := parse(list, Options{}); err != nil || len(r.Points) > 0 || len(r.Bad) == 0 {
			t.Errorf("%q: %v, %+v", list, err, r.Points)
		}
	}
}

func TestRowsThatAreJoinedLoseNoCell(t *testing.T) {
	r, err := parse("ioa,type,name,select,states,scale,unit\n5,46,Q0,,,,\n5,59,Q0,yes,OPEN/CLOSE,,\n6,11,P,,,,\n6,35,P with time,,,0.1,MW", Options{})
	if err != nil || len(r.Bad) > 0 || len(r.Points) != 2 {
		t.Fatal(err, r.Bad, r.Points)
	}
	if command := r.Points[0]; command.Type != 59 || !command.Select || command.States != "OPEN/CLOSE" || !r.Stated[0].Has(Select) {
		t.Errorf("%+v", command)
	}
	if value := r.Points[1]; value.Type != 35 || value.Name != "P" || value.Scale != 0.1 || value.Unit != "MW" {
		t.Errorf("%+v", value)
	}
}

func TestASecondRowOfASetPointAddsItsOffset(t *testing.T) {
	for _, second := range []string{"62,SP,0.1,5", "62,SP,,5", "49,SP,,5"} {
		r, err := parse("ioa,type,name,scale,offset\n10,49,SP,0.1,\n10,"+second, Options{})
		if err != nil || len(r.Bad) > 0 || len(r.Warnings) == 0 || r.Points[0].Scale != 0.1 || r.Points[0].Offset != 5 {
			t.Errorf("%s: %v, %+v", second, err, r)
		}
	}
}

func TestABadStatusRowLeavesTheCommandAtItsAddress(t *testing.T) {
	r, err := parse("ioa,type,scale\n10,46,\n10,Double point,x", Options{})
	if err != nil || len(r.Bad) != 1 || len(r.Points) != 1 {
		t.Errorf("%v, %+v", err, r)
	}
}

func TestAMeasurementWithTwoScalesIsABadRow(t *testing.T) {
	r, err := parse("ioa,type,scale\n6,11,0.1\n6,35,10", Options{})
	if err != nil || len(r.Bad) != 1 {
		t.Error(err, r.Bad)
	}
}
